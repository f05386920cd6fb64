const { RedisStore } = require('connect-redis');
const express = require('express');
const session = require('express-session');
const { createClient } = require('redis');

const { REDIS_URL, SESSION_SECRET = 'for development only' } = process.env;
if (!REDIS_URL) throw new Error('REDIS_URL is not set');

// The client connects at import, and nothing ever closes it.
const client = createClient({ url: REDIS_URL }).on('error', console.error);
client.connect();

const app = express();

app.use(
  session({
    store: new RedisStore({ client }),
    secret: SESSION_SECRET,
    cookie: { maxAge: 30 * 60_000 },
    resave: false,
    saveUninitialized: false,
  }),
);

app.post('/login/:user', (request, response) => {
  request.session.user = request.params.user;
  response.sendStatus(204);
});

app.get('/me', (request, response) => {
  if (request.session.user) response.json({ user: request.session.user });
  else response.sendStatus(401);
});

app.use((_error, _request, response, _next) => response.sendStatus(503));

module.exports = app;
