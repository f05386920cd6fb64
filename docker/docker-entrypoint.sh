#!/bin/sh
# Flags, a redis.conf and Respite's own commands go to Respite. Anything else is a program to run, as in Redis's image:
# `redis-server …`, `sh -c "…"` or `redis-cli …`.
case "${1-}" in
  '' | -* | *.conf | cluster | cli | run | help) exec respite "$@" ;;
  *) exec "$@" ;;
esac
