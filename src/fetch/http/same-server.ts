/** Whether what is meant for `declared` may go to `url`. An upgrade to HTTPS on the standard ports stays on a server. */
export function isSameServer(declared: URL, url: URL): boolean {
  return url.origin === declared.origin || (url.protocol === 'https:' && !url.port && url.host === declared.host);
}
