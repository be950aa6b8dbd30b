import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { HttpsProxyAgent } from 'https-proxy-agent';

type Agent = HttpsProxyAgent<string>;

/** Reaches HTTPS stores through a proxy. The library's own agent would wait for ever for a silent one. */
export class Tunnel extends HttpsProxyAgent<string> {
  readonly #connecting = new Set<AbortController>();

  override async connect(request: ClientRequest, options: Parameters<Agent['connect']>[1]): Promise<Socket> {
    const controller = new AbortController();
    const timer = setTimeout(() => request.emit('timeout') && controller.abort(), this.connectOpts.timeout);
    this.#connecting.add(controller);
    // The library connects before its first wait, so these options serve this connection alone.
    this.connectOpts = { ...this.connectOpts, signal: controller.signal };
    try {
      return await super.connect(request, options);
    } finally {
      clearTimeout(timer);
      this.#connecting.delete(controller);
    }
  }

  override destroy(): void {
    for (const controller of this.#connecting) controller.abort();
    super.destroy();
  }
}
