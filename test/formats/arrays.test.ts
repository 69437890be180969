import { readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import h5wasm from 'h5wasm/node';
import t from 'tap';
import { InputError } from '../../src/errors.js';
import { readDataset } from '../../src/formats/read.js';
import { sized } from '../support/environment.js';
import { files, fixture, fixtures, largestGap, refuses, rowsOf } from './support.js';

const X = [
  [1, 0, 3, 0],
  [0, 6, 0, 8],
  [9, 10, 0, 120],
];
const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a comment\n${body}`;

t.test('every format gives the matrix that another program wrote', async (t) => {
  const clean = await readDataset(fixture('real-sparse.mtx'), 'matrix');
  t.strictSame([...clean.matrix.columnIndex], [0, 2, 1, 3, 0, 1, 3]);
  for (const name of fixtures(/^real/)) {
    const dataset = await readDataset(fixture(name), 'power');
    t.strictSame([rowsOf(dataset), dataset.matrix.kind], [X, name.includes('sparse') ? 'sparse' : 'dense'], name);
    if (name.includes('sparse')) t.strictSame(dataset.matrix, clean.matrix);
    if (/v5|real-v7|stored|xlsx/.test(name)) t.strictSame(dataset.rowLabels, ['α', 'Zoë', 'c']);
  }
  for (const name of fixtures(/^complex/)) {
    t.ok(largestGap(rowsOf(await readDataset(fixture(name), 'matrix')).flat(), X.flat()) < 1e-5, `${name}: magnitudes`);
    t.ok(
      largestGap(
        rowsOf(await readDataset(fixture(name), 'power'))
          .flat()
          .map(Math.sqrt),
        X.flat(),
      ) < 1e-5,
      `${name}: powers`,
    );
  }
  const cut = await readDataset(fixture('real-sparse-v5.mat'), 'matrix', { drop: ['2..3'], transpose: true });
  t.strictSame(
    [rowsOf(cut), cut.matrix.kind],
    [
      [
        [1, 0, 9],
        [0, 8, 120],
      ],
      'sparse',
    ],
  );
});

t.test('variables and sheets are chosen, never guessed', async (t) => {
  const read = (name, options = {}) => readDataset(fixture(name), 'matrix', options);
  t.strictSame(rowsOf(await read('real-deflated.npz', { variable: 'y' })), [[2], [4], [7]]);
  await refuses(t, read('real-v7.mat', { variable: 'data.genes' }), /not an array of numbers.*"data.X" \(3 × 4\)/);
  await refuses(t, read('real-v7.mat', { variable: 'data.Y' }), /Did you mean "data.X"/);
  await refuses(t, read('sheets.xlsx'), /several sheets: "Counts", "Error".*--sheet/);
  t.strictSame(rowsOf(await read('sheets.xlsx', { sheet: '2' })), X);
  t.strictSame(rowsOf(await read('sheets.xlsx', { sheet: 'gap' })), [
    [1.5, 2],
    [3, Number.NaN],
    [5, 6],
  ]);
  await refuses(t, read('sheets.xlsx', { sheet: 'Error' }), /line 3, column "b" holds "#DIV\/0!"/);
  await refuses(t, read('sheets.xlsx', { sheet: 'Formula' }), /line 3, column "b" holds "a formula/);
});

t.test('a formula is read only by a value that was calculated', async (t) => {
  const { read } = files(t);
  const lastCell = async (cell) => {
    const parts = unzipSync(readFileSync(fixture('real.xlsx')));
    const name = 'xl/worksheets/sheet2.xml';
    parts[name] = Buffer.from(String(Buffer.from(parts[name])).replace(/<c r="F6".*?<\/c>/, cell));
    return rowsOf(await read(zipSync(parts)))[2][3];
  };
  t.equal(await lastCell('<c r="F6"><f t="shared" si="0"/><v>7</v></c>'), 7);
  t.strictSame(await lastCell('<c r="F6" t="str"><f>""</f><v></v></c>'), Number.NaN);
  for (const cell of [
    '<c r="F6"><f>1+1</f><v>0</v></c>',
    '<c r="F6" t="str"><f>1+1</f></c>',
    '<c s="0" r="F6"><f t="array" ref="F6">1+1</f><v/></c>',
    '<c r="F6"><f t="shared" si="0"/></c>',
  ]) {
    await refuses(t, lastCell(cell), /line 6, column "d" holds "a formula/);
  }
  await refuses(t, lastCell('<x:c r="F6" t="e"><x:v>#REF!</x:v></x:c>'), /holds "#REF!"/);
});

t.test('a tab that holds only a chart is an empty sheet', async (t) => {
  const { 'xl/worksheets/sheet1.xml': _, ...parts } = unzipSync(readFileSync(fixture('real.xlsx')));
  const name = 'xl/_rels/workbook.xml.rels';
  const asChart = (relation) => relation.replaceAll('worksheet', 'chartsheet');
  parts[name] = Buffer.from(String(Buffer.from(parts[name])).replace(/<[^<]*sheet1\.xml[^>]*>/, asChart));
  parts['xl/chartsheets/sheet1.xml'] = Buffer.from('<chartsheet><sheetViews/></chartsheet>');
  for (const sheet of [undefined, '2']) t.strictSame(rowsOf(await files(t).read(zipSync(parts), { sheet })), X);
});

t.test("HDF5 files are read by netCDF's and AnnData's conventions", async (t) => {
  const { write } = files(t);
  await h5wasm.ready;
  const made = (fill) => {
    const file = new h5wasm.File(write(''), 'w');
    fill(file);
    file.close();
    return file.filename;
  };
  const packed = made((file) => {
    const dataset = file.create_dataset({ name: 'X', data: Int16Array.of(2, 32767, 4, -1), shape: [2, 2] });
    for (const entry of Object.entries({ _FillValue: 32767, missing_value: [-1], scale_factor: 0.5, add_offset: 10 }))
      dataset.create_attribute(...entry);
  });
  t.strictSame(rowsOf(await readDataset(packed, 'matrix')).flat(), [11, Number.NaN, 12, Number.NaN]);
  const cells = made((file) => {
    const group = file.create_group('X');
    group.create_attribute('encoding-type', 'csr_matrix');
    group.create_attribute('shape', BigInt64Array.of(3n, 4n));
    const arrays = { data: X.flat().filter(Boolean), indices: [0, 2, 1, 3, 0, 1, 3], indptr: [0, 2, 4, 7] };
    for (const [name, data] of Object.entries(arrays)) group.create_dataset({ name, data });
    file.create_group('obsm').create_dataset({ name: 'X_pca', data: [1, 2, 3, 4, 5, 6], shape: [3, 2] });
  });
  await refuses(t, readDataset(cells, 'matrix'), /several arrays: "X" \(3 × 4\), "obsm\/X_pca"/);
  t.strictSame(rowsOf(await readDataset(cells, 'matrix', { variable: 'X' })), X);
});

t.test('--na names the same cells however an array is stored', async (t) => {
  const withNa = async (name, na) => rowsOf(await readDataset(fixture(name), 'matrix', { na })).flat();
  const zerosMissing = X.flat().map((cell) => cell || Number.NaN);
  for (const name of ['real-le-f8.npy', 'real-sparse-csr.npz']) {
    t.strictSame(await withNa(name, ['0']), zerosMissing, name);
    t.strictSame(await withNa(name, ['', 'ND']), X.flat(), name);
  }
  const single = readFileSync(fixture('real-le-f4.npy'));
  single.writeFloatLE(1e20, single.length - 4);
  t.strictSame(rowsOf(await files(t).read(single, { na: ['1e20'] }))[2], [9, 10, 0, Number.NaN]);
});

t.test('Matrix Market', async (t) => {
  const { read, write, folder } = files(t);
  const cases = [
    [
      'coordinate integer general',
      '2 2 4\n2 2 5\n1 1 1\n2 2 2\n1 2 0\n',
      [
        [1, 0],
        [0, 7],
      ],
    ],
    [
      'coordinate pattern symmetric',
      '2 2 2\n1 1\n2 1\n',
      [
        [1, 1],
        [1, 0],
      ],
    ],
    [
      'array real symmetric',
      '2 2\n1\n2\n3\n',
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      'array real skew-symmetric',
      '3 3\n1\n2\n3\n',
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
  ];
  for (const [kind, body, rows] of cases) t.strictSame(rowsOf(await read(market(kind, body))), rows, kind);
  t.strictSame(rowsOf(await read(market('array unsigned-integer general', '1 2\n3\n4\n'))), [[3, 4]]);
  await refuses(t, read(market('coordinate real symmetric', '2 2 2\n2 1 5\n1 2 5\n')), /both sides of the diagonal/);
  const general = (body) => read(market('coordinate real general', body));
  await refuses(t, general('2 2 1\n0 1 1\n'), /line 4 lies outside/);
  await refuses(t, general('2 2 2\n1 1 1\n'), /fewer entries/);
  await refuses(t, general('2 2 1\n1 1 1\n2 2 1\n'), /line 5 is past/);
  write(gzipSync(readFileSync(fixture('real-sparse.mtx'))), 'matrix.mtx.gz');
  write('E1\tA\nE2\tB\nE3\tB\n', 'genes.tsv');
  write(gzipSync('p\nq\nr\ns\n'), 'barcodes.tsv.gz');
  t.match(await readDataset(folder, 'matrix'), {
    rowLabels: ['A', 'B E2', 'B E3'],
    columnLabels: ['p', 'q', 'r', 's'],
  });
  write('E1\tA\n', 'genes.tsv');
  await refuses(t, readDataset(folder, 'matrix'), /3 rows, but genes.tsv beside it has 1 label/);
});

t.test('a claim past the limits is refused', async (t) => {
  const { read, write } = files(t);
  const patched = (name, change) => {
    const bytes = readFileSync(fixture(name));
    change(bytes);
    return bytes;
  };
  const gzip = gzipSync(Buffer.alloc(3e6), { level: 0 });
  gzip.writeUInt32LE(2.5e9, gzip.length - 4);
  for (const content of [
    gzip,
    market('coordinate real general', '10 10 9000000000\n1 1 1\n'),
    market('coordinate real general', '2000000000 10 1\n1 1 1\n'),
    patched('real-le-f8.npy', (bytes) => bytes.write('(99999, 99999)}', bytes.indexOf('(3, 4)'))),

    patched('real-v5.mat', (bytes) => bytes.writeUInt32LE(2e9, 160)),
    patched('real-deflated.npz', (bytes) => bytes.writeUInt32LE(3e9, bytes.indexOf('PK\x01\x02') + 24)),
    patched('tone.flac', (bytes) => bytes.writeUInt32BE(4e9, 22)),
    readFileSync(fixture('vast.xlsx')),
  ]) {
    await refuses(t, read(content), /over the limit/);
  }
  await refuses(
    t,
    read(patched('real-deflated.npz', (bytes) => bytes.writeUInt32LE(9, bytes.indexOf('PK\x01\x02') + 24))),
    /damaged/,
  );
  await refuses(t, read(patched('real-stored.npz', (bytes) => bytes.writeUInt8(1, 200))), /wrong checksum/);
  await refuses(t, read(patched('real-v4.mat', (bytes) => bytes.writeUInt32LE(2e9, 4))), /past its end/);
  const hollow = write('');
  truncateSync(hollow, 2.1e9);
  await refuses(t, readDataset(hollow, 'matrix'), /over the limit of 2 GB/);
});

t.test('damaged bytes give a data set or an InputError', async (t) => {
  const { write } = files(t);
  const table = 'Title\n# note\nid,a,"b c",y\np,1.5,u,3\nq,NA,v,"1,250.5"\nr,4,u,6\ns,2,v,1\n';
  const samples = [
    ...fixtures(/^(real|complex|tone)/).map((name) => ({
      name,
      bytes: readFileSync(fixture(name)),
      runs: /v73|h5|xlsx|flac|ogg|mp3/.test(name) ? sized(2, 8) : sized(8, 30),
    })),
    { name: 'table', bytes: Buffer.from(table), runs: sized(150, 500) },
  ];
  for (const { name, bytes, runs } of samples) {
    const place = fc.oneof(fc.nat(bytes.length - 1), fc.nat(Math.min(200, bytes.length - 1)));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('",;\n\t #')));
    const damage = fc.tuple(
      fc.array(fc.tuple(place, byte), { maxLength: 4 }),
      fc.option(place, { freq: 2, nil: undefined }),
    );
    const property = fc.asyncProperty(damage, fc.constantFrom('matrix', 'regression'), async ([changes, end], kind) => {
      const changed = Buffer.from(bytes);
      for (const [at, value] of changes) changed[at] = value;
      try {
        const { matrix, rowLabels, columnLabels } = await readDataset(write(changed.subarray(0, end)), kind);
        return (
          (rowLabels?.length ?? matrix.rows) === matrix.rows &&
          (columnLabels?.length ?? matrix.columns) === matrix.columns
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return true;
      }
    });
    await t.resolves(fc.assert(property, { seed: 3, numRuns: runs }), name);
  }
});

t.test('an array that is cut short is never read as a smaller one', async (t) => {
  const { read } = files(t);
  for (const name of [
    'real-le-f8.npy',
    'real-v4.mat',
    'real-sparse-v4.mat',
    'real-v7.mat',
    'real-deflated.npz',
    'tone.flac',
  ]) {
    const bytes = readFileSync(fixture(name));
    for (const cut of [4, 8, 24, 40]) await refuses(t, read(bytes.subarray(0, -cut)), /damaged or cut short/);
  }
});
