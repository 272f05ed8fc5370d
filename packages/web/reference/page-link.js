import { JSX } from 'typedoc';

/** TypeDoc's own navigation links cannot be relative, and the site may be served under any path. */
export function linkToPage(app) {
  app.renderer.hooks.on('content.begin', (context) =>
    JSX.createElement(
      'p',
      null,
      JSX.createElement('a', { href: context.relativeURL('../index.html') }, '← The Stowage page'),
    ),
  );
}
