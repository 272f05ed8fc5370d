/** Fails the build of a reference that has gaps. @module */
import { Application, makeRecursiveVisitor, ReflectionKind } from 'typedoc';

export function checkReference(app) {
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const gap of [
      ...missingSummaries(project),
      ...missingPages(project),
      ...missingOnFrontPage(project),
    ])
      app.logger.error(gap);
  });
}

/** TypeDoc's own check would also demand a comment on every method and callback. */
function missingSummaries(project) {
  return project
    .getReflectionsByKind(ReflectionKind.Function | ReflectionKind.Class)
    .filter((item) => ![item, ...(item.signatures ?? [])].some(({ comment }) => comment?.summary.length > 0))
    .map((item) => `${item.getFriendlyFullName()} has no summary`);
}

/** TypeDoc's own check sees only one package. */
function missingPages(project) {
  const gaps = new Set();
  const visitor = makeRecursiveVisitor({
    reference({ name, reflection, package: owner, refersToTypeParameter }) {
      if (owner?.startsWith('@x/') && reflection === undefined && !refersToTypeParameter)
        gaps.add(`${name} of ${owner} is part of a public type, but has no page`);
    },
  });
  for (const { type, default: fallback, extendedTypes = [], implementedTypes = [] } of Object.values(
    project.reflections,
  ))
    for (const used of [type, fallback, ...extendedTypes, ...implementedTypes]) used?.visit(visitor);
  return gaps;
}

function missingOnFrontPage({ children, readme }) {
  return children
    .filter(({ name }) => name.split('/').length === 2 && !readme.some(({ text }) => text.includes(name)))
    .map(({ name }) => `reference/front-page.md does not say what ${name} is for`);
}
