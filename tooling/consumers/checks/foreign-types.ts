/** Finds the types that an entry's results hold, but that only another package can name. @module */
import ts from 'typescript-5';

/** An error comes from @x/primitives wherever it is caught. */
const EXEMPT = ['StowageError'];

const packageOf = (file = '') => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? 'typescript';
const homeOf = (symbol: ts.Symbol) => packageOf(symbol.declarations?.[0]?.getSourceFile().fileName);

/** @param entries the declaration file of each entry, by the name under which it is imported. */
export function findForeignTypes(entries: Record<string, string>, options: ts.CompilerOptions): string[] {
  const program = ts.createProgram(Object.values(entries), options);
  const checker = program.getTypeChecker();
  const exportsOf = (file: string) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  const ours = new Set(Object.values(entries).flatMap(exportsOf));
  const isStandard = (home: string) => /^(typescript|@types\/node|undici-types)/.test(home);

  return Object.entries(entries).flatMap(([entry, file]) => {
    const exported = exportsOf(file);
    const values = exported.filter(({ flags }) => flags & ts.SymbolFlags.Value);
    const foreign = new Set<string>();
    // The loop also visits the types that it adds.
    const types = new Set(values.map((symbol) => checker.getTypeOfSymbol(symbol)));
    for (const type of types) {
      const isNamed = type.symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
      const symbol = type.aliasSymbol ?? (isNamed ? type.symbol : undefined);
      if (EXEMPT.includes(symbol?.name)) continue;
      const home = symbol && homeOf(symbol);
      const isForeign = symbol !== undefined && home !== packageOf(file) && !isStandard(home);
      // What no entry of ours exports is written out in full.
      if (isForeign && !exported.includes(symbol) && (ours.has(symbol) || !home.startsWith('@x/'))) {
        foreign.add(`${entry} must export the type ${symbol.name} of ${home}`);
      }
      for (const part of partsOf(type)) types.add(part);
    }
    return [...foreign];
  });

  /** What a caller can get out of a value of this type, without calling another library's own methods. */
  function partsOf(type: ts.Type): readonly ts.Type[] {
    const given = type.aliasTypeArguments ?? [];
    if (type.isUnionOrIntersection()) return [...given, ...type.types];
    if (!(type.flags & ts.TypeFlags.Object)) return given;
    const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const isOurs = (symbol?: ts.Symbol) => symbol !== undefined && homeOf(symbol).startsWith('@x/');
    const signatures = isOurs(type.symbol)
      ? [...type.getCallSignatures(), ...type.getConstructSignatures()]
      : [];
    const members = type.getProperties().filter(isOurs);
    return [
      ...given,
      ...(isReference ? checker.getTypeArguments(type as ts.TypeReference) : []),
      ...signatures.map((signature) => signature.getReturnType()),
      ...members.map((member) => checker.getTypeOfSymbol(member)),
    ];
  }
}
