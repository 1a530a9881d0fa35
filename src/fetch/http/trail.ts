import { isSameServer } from './same-server.js';

/** What Node's URL parser may spell differently than curl does. */
const RESPELLED = /[^\w\-.~:/?&=%+@,;!$()*#[\]]|%2e/i;

/** Where one attempt at a download has been. */
export class Trail {
  /** The status of the last answer. */
  status: number | undefined;
  /** The address that a redirect away from the declared server gave, if there was one. */
  elsewhere: string | undefined;
  /** Whether curl may have asked for another path. */
  isRespelled: boolean;

  constructor(private readonly declared: string) {
    this.isRespelled = RESPELLED.test(declared);
  }

  noteRedirect(location: string, url: URL): void {
    this.isRespelled ||= RESPELLED.test(location);
    if (!isSameServer(new URL(this.declared), url))
      this.elsewhere ??= /^https?:\/\//.test(location) ? location : url.href;
  }
}
