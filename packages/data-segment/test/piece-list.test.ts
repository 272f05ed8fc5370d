import { readFileSync } from 'node:fs';
import { coded, savedForms } from '@x/testing';
import { describe, expect, test } from 'vitest';
import { parsePieceList, pieceCid, planDeal } from '../src/index.ts';
import { aggregate, toPiece, vectors } from './support/vectors.ts';

describe('piece lists', () => {
  const [first, second] = vectors.pieceCidV2Conversion.cases;
  const pieces = [{ ...toPiece(first), payloadSize: Number(first.payloadLength) }, toPiece(second)];
  const list = `# to store\n${first.v2}\n${second.v1} ${second.size}`;

  test.each(savedForms(list))('reads one saved with %s', (_, saved) => {
    expect(parsePieceList(saved)).toEqual({ pieces });
  });

  test.each(['', '# nothing yet', '{"pieces":[]}'])('refuses %j, which names no piece', (saved) => {
    expect(() => parsePieceList(saved)).toThrow(coded('INVALID_PIECE_LIST', /no piece/));
  });

  test('reads a spreadsheet’s columns', () => {
    expect(parsePieceList(`"${first.v2}",\n"${second.v1}";"${second.size}"`)).toEqual({ pieces });
  });

  test('reads Storacha’s manifest, with the deal that it names', () => {
    const manifest = { frc58_aggregate: aggregate('smallest').v2, piece_list: [{ pcid_v2: first.v2 }] };
    expect(parsePieceList(JSON.stringify(manifest))).toMatchObject({
      pieces: [pieces[0]],
      deal: { size: 512 },
    });
  });

  test.each([second.v1, `${second.v1} 1e3`, `${first.v2} 128 more`, 'hello'])(
    'names the line of %s',
    (line) => {
      expect(() => parsePieceList(`${first.v2}\n${line}`)).toThrow(coded('INVALID_PIECE_LIST', /line 2/));
    },
  );
});

describe('what other tools save', () => {
  const DEAL = 'bafkzcibcaaeiyg2xyv6wh4bwrhhod56nyjty66urgxmarnmng6lgxxizrkzs6oa';
  const a = 'baga6ea4seaqeh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna';
  const b = 'baga6ea4seaqbrzrbz6lckzbogkrli5z23mlh3z5lnuuwuuufyntho6zhiavcijy';
  const a2 = 'bafkzcibcgibuh45ek6264mjrv5d6vzcg2hpzk2347zyljrn5a3qjyao2a2cfgna';
  const b2 = 'bafkzcibdvqdqmghgehhzmjlefyzkfndxhlnrm7phvnwss2ssqxbwm533e5acujbh';
  const dealOf = (saved) => pieceCid(planDeal(parsePieceList(saved).pieces)).toString();
  const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
  const json = (value) => JSON.stringify(value, null, 1);

  test.each([
    ['go-fil-dataprep', fixture('pieces-dataprep.csv')],
    ['boostx commp', fixture('pieces-boostx.txt')],
    ['stowage piece', fixture('pieces-stowage.txt')],
    ['stowage piece --v1', fixture('pieces-stowage.txt').replace(a2, a).replace(b2, b)],
    ['a title, and quoted cells', `Pieces;;\nname;cid;size\n"x; ""y""";${a};256\n#2.car;${b};"2,048"\n;;`],
    ['a row of totals', `file,cid,size\nsum,${a},256\ny,${b},2048\nTotal,,2304`],
    ['a code fence', `\`\`\`csv\ncid,size\n${a},256\n${b},2048\n\`\`\``],
    ['tabs, with the size first', `256\t${a}\n2048\t${b}`],
    ['one column with a heading', `Piece CID\n${a2}\n${b2}`],
    ['a Markdown table', `| cid | size |\n| --- | --- |\n| ${a} | 256 B |\n| ${b} | 2 KiB |`],
    ['two exports joined', `cid,size\n${a},256\ncid,size\n${b},2048`],
    ['unpadded sizes', `${a} 254\n${b} 2032`],
    ['payload lengths', `commP,carSize\n${a},204\n${b},1092`],
    ['an id that looks like a size', `deal_id,cid,size\n1024,${a},256\n4096,${b},2048`],
    ['both CIDs and the deal', `aggregate,v1,v2\n${DEAL},${a},${a2}\n${DEAL},${b},${b2}`],
    ['a row that is commented out', `cid,size\n${a},256\n# ${a},256\n${b},2048`],
    ['a JSON list of CIDs', json([a2, b2])],
    ['a JSON list of links', json([{ '/': a2 }, { '/': b2 }])],
    ['a JSON list of pairs', `[["${a}", 256], ["${b}", "2048"]]`],
    [
      'Go JSON',
      json({
        Pieces: [
          { Size: 256, PieceCID: { '/': a } },
          { PieceCID: { '/': b }, Size: 2048 },
        ],
      }),
    ],
    ['JSON lines', `{"pieceCid":"${a}","pieceSize":256}\n{"pieceCid":"${b}","pieceSize":2048}`],
  ])('%s', (_, text) => {
    for (const [form, saved] of [['as it is', text], ...savedForms(text)])
      expect(dealOf(saved), form).toBe(DEAL);
  });

  test('a spreadsheet may use a legacy code page, and exponents that lose no digit', () => {
    expect(dealOf(Buffer.from(`Datei;CID;Größe\nä;${a};2,56E+02\nö;${b};2048`, 'latin1'))).toBe(DEAL);
  });

  test('a cell may span lines', () => {
    expect(dealOf(`note,cid,size\n"two\nlines",${a},256\n,${b},2048`)).toBe(DEAL);
  });

  test('a CAR file’s length makes the v2 CID exact', () => {
    const { pieces } = parsePieceList(fixture('pieces-boostx.txt'));
    expect(pieces.map((piece) => pieceCid(piece).toString())).toEqual([a2, b2]);
  });

  test.each([
    ['two columns that could be the size', `${a},256,1024`, /ambiguous.*column 2 and column 3/],
    ['a size that could be anything', `cid,size\n${a},204`, /line 2.*ambiguous/],
    ['a file size that could be padded', `cid,file size\n${a},256`, /ambiguous/],
    ['a size that a spreadsheet rounded', `cid,padded size\n${a},256\n${b},3.43597E+10`, /line 3.*in full/],
    ['a size that contradicts its CID', `cid,padded size\n${a2},512`, /line 2/],
    ['a wrong size after a v2 CID', `${a2} 300`, /line 1/],
    ['a damaged first CID', `cid,size\n${a.slice(1)},256\n${b},2048`, /line 2/],
    ['a missing first CID', `cid,size\n,256\n${b},2048`, /line 2/],
    ['a missing last CID', `cid,size,name\n${a},256,x\n,2048,y`, /line 3/],
    ['an open quotation mark', `cid,size,name\n${a},256,"x\n${b},2048,y`, /line 2.*quotation/],
    ['two pieces in one row', `${a2},${b2}`, /keep one/],
    ['a report that was cut short', `CommP CID: ${a}\nPiece size: 256\nCommP CID: ${b}`, /item 2/],
    ['a plan as text', `slot  piece\n0  ${a2}\n\ndeal  ${DEAL}\nv1  ${a}`, /--json/],
    ['a plan of several deals', json({ deals: [] }), /several deals/],
  ])('refuses %s', (_, text, message) => {
    expect(() => parsePieceList(text)).toThrow(coded('INVALID_PIECE_LIST', message));
  });
});
