/** How connections, scripts and reports differ between releases. The values in `LATEST_SERVER_TRAITS` are Redis 8.8's. */
export interface ServerTraits {
  /** Whether a client that has not logged in gets NOAUTH even for an unknown command or a wrong number of arguments. */
  readonly asksForLoginFirst: boolean;
  /** Whether the error for a command that a transaction cannot hold names that command. */
  readonly namesCommandBarredFromTransaction: boolean;
  /** Whether a script's error has the script's SHA-1, or the function's name, beside its line. */
  readonly namesFailedScript: boolean;
  /** Whether a tracking client hears of its own flush before the reply to it. */
  readonly announcesFlushFirst: boolean;
  /** Whether CLIENT PAUSE and CLIENT UNBLOCK refuse words after their option. */
  readonly refusesSurplusClientOptions: boolean;
  /** What `INFO keyspace` calls the number of hashes with field TTLs, if it shows that. */
  readonly fieldTtlCountName: string | undefined;
}

export const LATEST_SERVER_TRAITS: ServerTraits = {
  asksForLoginFirst: false,
  namesCommandBarredFromTransaction: false,
  namesFailedScript: true,
  announcesFlushFirst: true,
  refusesSurplusClientOptions: true,
  fieldTtlCountName: 'subexpiry',
};
