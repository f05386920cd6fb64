/** It fits a terminal of 24 lines and 80 columns. */
export const USAGE = `Usage: respite cli [flags] [command [argument...]]

A client like redis-cli. Without a command, it prompts or reads standard input.
Server:  -h <host>  -p <port>  -s <socket>  -u <url>  -n <db>  -t <seconds>
         The default is REDIS_URL, or else 127.0.0.1:6379.  -4  -6
         -2 or -3 (RESP version)  -c (follows cluster redirects)  --name <name>
Login:   -a or --pass <password>, REDISCLI_AUTH or --askpass  --user <name>
         --no-auth-warning
TLS:     --tls  --cacert <file>  --cert <file>  --key <file>  --sni <host>
         --insecure
Input:   -x (the last argument is standard input)  -X <tag>  --quoted-input
         -r <times>  -i <seconds> (between repeats)  --pipe (bulk loading)
         --eval <file> [key...] [, argument...]  --pipe-timeout <seconds>
Output:  --raw  --no-raw  --json  --quoted-json  --csv  --show-pushes <yes|no>
         -d <between items>  -D <after replies>  -e (status 1 for an error)
Keys:    --scan  --pattern <glob>  --quoted-pattern <glob>  --count <number>

Examples:
  respite cli -p 6380 set greeting hello
  respite cli --json hgetall user:1
  respite cli --scan --pattern 'session:*'
  respite cli < commands.txt`;
