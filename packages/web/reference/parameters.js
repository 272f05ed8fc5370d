/**
 * Describes parameters, so that each thing is written once. A parameter without a `@param` gets the meaning that its
 * name has throughout its package, or else the summary of its type. An object of options lists its fields.
 * @module
 */
import { Comment, Converter, ReflectionKind } from 'typedoc';

const MEANINGS = {
  saved: 'The content of the saved file.',
  directory: 'The path of a folder on disk.',
  'ckbfs uri': 'The file’s `ckbfs://` URI, or the identifier in it.',
  'ckbfs uris': 'The `ckbfs://` URI of each file.',
  'ckbfs to': 'The new owner: an address or a lock script.',
  'ckbfs shannons': 'An amount. One CKB is 100,000,000 shannons.',
  'data-segment dealId': 'The number of the deal in the storage market.',
  'data-segment dealSize': 'The padded size in bytes, which is a power of two.',
  'data-segment payloadSize': 'The length of the data in bytes, before any padding.',
  'data-segment payloadSizes': 'The length of each piece’s data in bytes, before any padding.',
  'ddrp-blob name': 'The Handshake name whose blob it is, or a subdomain of one.',
  'ddrp-blob names': 'The Handshake names whose blobs are copied.',
  'gf-bundle key': 'The account’s secret key, as 32 bytes or in hex.',
  'greenfield key': 'The account’s secret key, as 32 bytes or in hex.',
  'greenfield name': 'The name of the object in its bucket.',
  'greenfield wei': 'An amount. One BNB is 10^18 wei.',
  'pdp identifier': 'The `pdp://` identifier that publishing gave.',
  'pdp key': 'The account’s secret key, as 32 bytes or in hex.',
};

export function describeParameters(app) {
  app.converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => {
    for (const parameter of project.getReflectionsByKind(ReflectionKind.Parameter)) {
      const types = documentedTypes(parameter.type);
      if (parameter.name === '__namedParameters') parameter.name = nameFor(parameter.type);
      if (parameter.name === 'options') types.forEach(listFields);
      if (parameter.comment?.summary.length > 0) continue;
      const summary = meaningOf(parameter) ?? summariesOf(parameter, types);
      if (summary.length > 0) parameter.comment = new Comment(summary);
    }
  });
}

function listFields(type) {
  if (!type.kindOf(ReflectionKind.Interface)) return;
  type.comment ??= new Comment();
  type.comment.modifierTags.add('@expand');
}

/** The types with a page that a parameter's type is made of. */
function documentedTypes(type) {
  if (type?.reflection?.kindOf(ReflectionKind.TypeParameter) === false) return [type.reflection];
  const parts = type?.types ?? type?.typeArguments?.slice(0, 1) ?? [type?.elementType ?? type?.target];
  return [...new Set(parts.filter((part) => part?.visit).flatMap(documentedTypes))];
}

/** A destructured parameter has no name in the source. */
function nameFor(type) {
  const { name = 'Options' } = type.typeArguments?.[0] ?? type;
  return /[A-Z][a-z\d]*$/.exec(name)?.[0].toLowerCase() ?? 'options';
}

function meaningOf({ name, parent }) {
  if (!parent.parent.kindOf(ReflectionKind.Function)) return undefined;
  const packageName = parent.parent.parent.name.split('/')[1];
  const text = MEANINGS[`${packageName} ${name}`] ?? MEANINGS[name];
  return text?.split(/(`[^`]*`)/).map((text) => ({ kind: text.startsWith('`') ? 'code' : 'text', text }));
}

function summariesOf({ name }, types) {
  if (name === 'options') return [];
  return types.flatMap(({ comment }) => [
    ...(comment?.getShortSummary(true) ?? []),
    { kind: 'text', text: ' ' },
  ]);
}
