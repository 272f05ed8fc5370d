import { Comment, CommentTag, Converter, ReflectionKind } from 'typedoc';
import { load } from 'typedoc-plugin-missing-exports';

const GROUP = 'Parts of these types, which cannot be imported by name';

/** Makes a page for each type that a public one uses, but that its package does not export. */
export function documentUnexported(app) {
  load(app);
  // Whatever is declared once resolving has begun comes from that plugin.
  function onResolveBegin() {
    app.converter.on(Converter.EVENT_CREATE_DECLARATION, (_, declared) => {
      if (!declared.parent.kindOf(ReflectionKind.Module)) return;
      declared.comment ??= new Comment();
      declared.comment.blockTags.push(new CommentTag('@group', [{ kind: 'text', text: GROUP }]));
    });
  }
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, onResolveBegin, Number.MAX_SAFE_INTEGER);
}
