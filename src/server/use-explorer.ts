import { shouldRenderGraphiQL } from 'graphql-yoga';
import { digest } from '../model/json.ts';
import type { ServerContext, ServerPlugin } from './request-state.ts';

export interface ExplorerOptions {
  /** The operations that it opens on. */
  examples?: string[] | undefined;
  /** A bearer token that the page sends. Only a browser on the same machine gets it. */
  token?: string | undefined;
}

/** GraphiQL leaves a stale offset on its tabs, so one jumps from under the pointer as it is pressed. */
const steadyTabs = '<style>.graphiql-tab { transform: none !important }</style>';
const placeholder = 'facetgate-explorer-options';

/** A script of another page says where it is from, and so does a proxy that brings someone from afar. */
const signsOfElsewhere = ['origin', 'forwarded', 'x-forwarded-for', 'x-real-ip'];

function isLocal(request: Request, { req }: ServerContext): boolean {
  if (signsOfElsewhere.some((name) => request.headers.has(name))) return false;
  // A page of another site whose name was made to point here arrives under that name.
  const localName = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(request.headers.get('host') ?? '');
  return localName && /^(::ffff:)?127\.|^::1$/.test(req?.socket.remoteAddress ?? '');
}

/** GraphiQL keeps its tabs by origin, and one port may serve the catalog today and another index tomorrow. */
const storageUnder = (prefix: string) => `{
  getItem: (key) => localStorage.getItem('${prefix}' + key),
  setItem: (key, value) => localStorage.setItem('${prefix}' + key, value),
  removeItem: (key) => localStorage.removeItem('${prefix}' + key),
  clear: () => localStorage.clear(),
}`;

/** GraphiQL, whole in one page, so that it needs no network. */
export function useExplorer({ examples = [], token }: ExplorerOptions): ServerPlugin {
  const storage = storageUnder(digest(examples.join()));
  let frame: Promise<Buffer[]> | undefined;
  const loadFrame = async () => {
    const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
    const options = { title: 'Facetgate', logo: placeholder };
    return renderGraphiQL(options)
      .replace('</head>', `${steadyTabs}</head>`)
      .split(JSON.stringify(options))
      .map((part) => Buffer.from(part));
  };
  return {
    onRequest({ request, url, serverContext, endResponse, fetchAPI }) {
      if (!shouldRenderGraphiQL(request) || url.pathname !== '/graphql') return;
      const options = {
        title: 'Facetgate',
        logo: '',
        defaultEditorToolsVisibility: false,
        // Yoga would put its own welcome text over the first tab.
        ...(examples.length > 0 && !url.searchParams.has('query') && { query: examples[0] }),
        subscriptionsProtocol: 'SSE',
        ...(examples.length > 0 && { defaultTabs: examples.map((query) => ({ query })) }),
        ...(token && isLocal(request, serverContext) && { additionalHeaders: { authorization: `Bearer ${token}` } }),
      };
      frame ??= loadFrame();
      return frame.then(([before, after]) => {
        // The frame is megabytes, and is shared by all who are being sent it.
        const parts = [
          before,
          Buffer.from(`{ ...${JSON.stringify(options).replaceAll('<', '\\u003c')}, storage: ${storage} }`),
          after,
        ];
        const body = new fetchAPI.ReadableStream({
          start(controller) {
            for (const part of parts) controller.enqueue(part);
            controller.close();
          },
        });
        const headers = {
          'content-type': 'text/html; charset=utf-8',
          'cache-control': 'no-store',
          'x-frame-options': 'DENY',
          'x-content-type-options': 'nosniff',
        };
        endResponse(new fetchAPI.Response(body, { headers }));
      });
    },
  };
}
