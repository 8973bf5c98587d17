/**
 * An optional gateway to every runtime on this machine: a loopback HTTP server (main.ts) and its page (../page).
 * It keeps no state of its own but its token. It reads each runtime's database and asks over its control socket,
 * as the CLI does, so runtimes never know whether it is there.
 */
export { openInBrowser, pageAddress } from './browser.ts';
export { startServer, stopServer } from './control.ts';
export { runningServer } from './record.ts';
