FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsdown.config.ts ./
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY LICENSE scripts/health-check.js /app/
RUN install -d -o node -g node /data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 6379 7171 9000
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["node", "/app/health-check.js"]
# Published ports are reached from outside the container's loopback, so protected mode is off, as in Redis's image.
# Arguments to `docker run` are further flags, and override these. A file is given with --include.
ENTRYPOINT ["node", "/app/dist/cli.js", "--bind", "*", "-::*", "--protected-mode", "no", "--line-port", "7171", "--sized-port", "9000"]
CMD []
