import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readContent } from '../../../src/client/files/read.js';

const typeOf = async (name, type, accepted) => (await readContent(new File(['[1]'], name, { type }), accepted)).type;

test('a text file keeps a type that its protocol names, and is plain text where its own is not taken', async () => {
  assert.equal(await typeOf('a.json', 'application/json', ['application/json']), 'application/json');
  assert.equal(await typeOf('a.json', 'application/json', ['*/*']), 'text/plain');
  assert.equal(await typeOf('a.csv', 'text/csv', ['text/plain']), 'text/plain');
  assert.equal(await typeOf('a.md', '', ['text/*']), 'text/markdown');
});

const typeOfBytes = async (name, start) => (await readContent(new File([Buffer.from(start, 'latin1')], name))).type;

for (const [format, start, type] of [
  ['JPEG', '\xff\xd8\xff\xe0\0\x10JFIF', 'image/jpeg'],
  ['PNG', '\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'image/png'],
  ['GIF of 1987', 'GIF87a\x01\0\x01\0', 'image/gif'],
  ['GIF of 1989', 'GIF89a\x01\0\x01\0', 'image/gif'],
  ['WebP', 'RIFF\x24\0\0\0WEBPVP8 ', 'image/webp'],
  ['AVIF', '\0\0\0\x1cftypavif\0\0\0\0', 'image/avif'],
  ['moving AVIF', '\0\0\0\x1cftypavis\0\0\0\0', 'image/avif'],
  ['HEIC', '\0\0\0\x18ftypheic\0\0\0\0', 'image/heic'],
  ['HEIC of ten bits', '\0\0\0\x18ftypheix\0\0\0\0', 'image/heic'],
  ['moving HEIC', '\0\0\0\x18ftyphevc\0\0\0\0', 'image/heic'],
  ['moving HEIC of ten bits', '\0\0\0\x18ftyphevx\0\0\0\0', 'image/heic'],
  ['BMP', 'BM\x3a\0\0\0\0\0\0\0\x36\0', 'image/bmp'],
  ['little-endian TIFF', 'II*\0\x08\0\0\0', 'image/tiff'],
  ['big-endian TIFF', 'MM\0*\0\0\0\x08', 'image/tiff'],
  ['PDF', '%PDF-1.7\n', 'application/pdf'],
  ['PDF after a byte-order mark', '\xef\xbb\xbf%PDF-1.7\n', 'application/pdf'],
  ['PDF after a blank line', '\r\n%PDF-1.4\n', 'application/pdf'],
  ['RTF', '{\\rtf1\\ansi Tea}', 'application/rtf'],
]) {
  test(`the first bytes show a ${format}, whatever its name`, async () => {
    assert.equal(await typeOfBytes('notes.txt', start), type);
  });
}

for (const [name, start, type] of [
  ['cars.csv', 'BMW,3\nAudi,4\n', 'text/csv'],
  ['paper.tex', '%PDFLaTeX only\n\\documentclass{article}', 'text/plain'],
  ['logo.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>', 'text/plain'],
  ['states.csv', 'MZ,Mizoram\n', 'text/csv'],
  ['photo.avif', '\0\0\0\x1cftypmif1\0\0\0\0mif1avif', 'image/avif'],
  [
    'book.xlsx',
    'PK\x03\x04\x14\0\x06\0\x08\0\0\0',
    'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  ],
]) {
  test(`${name} is not taken for another format that starts as it does`, async () => {
    assert.equal(await typeOfBytes(name, start), type);
  });
}
