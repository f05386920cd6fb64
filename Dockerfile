FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsdown.config.ts ./
COPY scripts/build scripts/build
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
# Compose files check a server's health with `redis-cli ping`.
RUN apt-get update && apt-get install -y --no-install-recommends redis-tools && rm -rf /var/lib/apt/lists/*
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY LICENSE scripts/health-check.js /app/
COPY docker /app/docker
RUN chmod +x /app/docker/docker-entrypoint.sh /app/docker/respite \
  && ln -sf /app/docker/docker-entrypoint.sh /usr/local/bin/docker-entrypoint.sh \
  && ln -s /app/docker/respite /usr/local/bin/respite \
  && ln -s /app/docker/respite /usr/local/bin/redis-server \
  && ln -s /app/docker/respite /usr/local/bin/valkey-server \
  && ln -s /usr/bin/redis-cli /usr/local/bin/valkey-cli \
  && install -d -o node -g node /data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 6379 7171 9000
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["node", "/app/health-check.js"]
ENTRYPOINT ["docker-entrypoint.sh"]
CMD []
