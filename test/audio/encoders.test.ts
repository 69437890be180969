// One sound, saved in every way by the formats' own tools.
import t from 'tap';
import { pcmWav } from '../../src/formats/audio/write-wav.js';
import { refuses } from '../formats/support.js';
import { inFullUnless } from '../support/environment.js';
import { ID3V1, id3v2, needsEncoders, sdr, tones, without, workbench } from './support.js';

const skip = needsEncoders();
const { read, encode } = workbench(t);
const [RATE, LENGTH] = [16_000, 40_000];
const stereo = tones(2, LENGTH, RATE);
const wav = pcmWav(stereo, RATE);
const other = tones(2, 30_000, RATE, 2);
const both = stereo.map((track, channel) => Float64Array.from([...track, ...other[channel]]));
/** What the lossy encoders keep of these tones at least. One sample out of step would give less. */
const LOSSY = 28;

const ENCODERS = {
  FLAC: 'flac -s IN.wav -o OUT.flac',
  'Ogg FLAC': 'flac -s --ogg --serial-number=1 IN.wav -o OUT.oga',
  'Ogg Vorbis': 'oggenc -Q -q 8 -s 1 IN.wav -o OUT.ogg',
  MP3: 'lame --quiet -V 0 IN.wav OUT.mp3',
  WAV: 'ffmpeg OUT.wav',
  AIFF: 'sox IN.wav OUT.aiff',
};

t.test('lossless files give the very samples', inFullUnless(skip), async (t) => {
  const commands = [
    ...['s24le', 's32le', 'f32le', 'f64le'].map((codec) => `ffmpeg -c:a pcm_${codec} OUT.wav`),
    ...['s16be', 's16le', 's24be', 'f32be'].map((codec) => `ffmpeg -c:a pcm_${codec} OUT.aiff`),
    ...['wav', 'w64', 'aiff', 'flac'].map((format) => `ffmpeg -f ${format} -`),
    'ffmpeg -rf64 always OUT.wav',
    'ffmpeg -write_bext 1 -metadata title=odd OUT.wav',
    'ffmpeg -c:a pcm_s24le OUT.w64',
    'ffmpeg -c:a flac OUT.oga',
    'ffmpeg -sample_fmt s32 OUT.flac',
    'sox IN.wav OUT.w64',
    'sox IN.wav OUT.aifc',
    'sox IN.wav -t aiff -',
    'flac -s -8 IN.wav -o OUT.flac',
    'flac -s --lax -b 65535 IN.wav -o OUT.flac',
    'flac -s -b 16 IN.wav -o OUT.flac',
    ENCODERS['Ogg FLAC'],
  ];
  for (const command of commands) {
    const { tracks, sampleRate, remarks } = await read(encode(command, wav));
    t.strictSame([sdr(tracks, stereo), sampleRate, remarks], [Infinity, RATE, ''], command);
  }
  const wide = encode('sox IN.wav -b 32 OUT.wav vol 2.3', wav);
  t.equal(sdr((await read(encode(ENCODERS.FLAC, wide))).tracks, (await read(wide)).tracks), Infinity, '32-bit FLAC');
  const narrow = encode('sox -D IN.wav -b 8 OUT.wav', wav);
  t.equal(sdr((await read(encode(ENCODERS.FLAC, narrow))).tracks, (await read(narrow)).tracks), Infinity, '8-bit FLAC');
  const noise = encode('sox -R -n -r 8000 -c 8 -b 24 OUT.wav synth 9 whitenoise', wav);
  for (const flags of ['-0', '-b 65535', '-l 32 -b 4608 -r 8']) {
    const { tracks } = await read(encode(`flac -s --lax --channel-map=none ${flags} IN.wav -o OUT.flac`, noise));
    t.equal(sdr(tracks, (await read(noise)).tracks), Infinity, `8 channels of noise, ${flags}`);
  }
  for (const coding of ['left_side', 'right_side', 'mid_side']) {
    const { tracks } = await read(encode(`ffmpeg -ch_mode ${coding} OUT.flac`, wav));
    t.equal(sdr(tracks, stereo), Infinity, coding);
  }
  // An extensible header says how many of its bits are used.
  for (const [bits, input] of [
    [
      12,
      pcmWav(
        tones(3, 5000, RATE).map((track) => track.map((x) => Math.round(2048 * x) / 2048)),
        RATE,
      ),
    ],
    [20, wav],
  ]) {
    const padded = encode(`ffmpeg -c:a pcm_s${bits + 4}le OUT.wav`, input).fill(bits, 38, 39);
    const flac = encode('flac -s --lax --channel-map=none IN.wav -o OUT.flac', padded);
    t.equal(1 + ((flac.readUInt32BE(18) >> 4) & 31), bits);
    t.equal(sdr((await read(flac)).tracks, (await read(input)).tracks), Infinity, `${bits}-bit FLAC`);
  }
  const fast = await read(encode('flac -s --lax IN.wav -o OUT.flac', pcmWav(stereo, 700_001)));
  t.strictSame([sdr(fast.tracks, stereo), fast.sampleRate], [Infinity, 700_001], 'a rate that no frame can state');
});

t.test('lossy files keep the length and the time', { skip }, async (t) => {
  const commands = [
    ENCODERS['Ogg Vorbis'],
    ENCODERS.MP3,
    'oggenc -Q -k -q 8 IN.wav -o OUT.ogg',
    'oggenc -Q --managed -b 96 IN.wav -o OUT.ogg',
    `oggenc -Q -q 8 -c ${'PICTURE='.padEnd(120_000, 'x')} -c ${'MORE='.padEnd(120_000, 'x')} IN.wav -o OUT.ogg`,
    'ffmpeg -q:a 8 OUT.ogg',
    'ffmpeg -f lavfi -i color=size=32x32:duration=2 -q:a 8 OUT.ogv',
    'ffmpeg -q:a 0 OUT.mp3',
    'lame --quiet --scale 1 -p -V 0 --tt Title --add-id3v2 IN.wav OUT.mp3',
    'ffmpeg -c:a pcm_mulaw OUT.aiff',
  ];
  for (const command of commands) {
    const { tracks, remarks } = await read(encode(command, wav));
    const [name, ratio] = [command.slice(0, 70), sdr(tracks, stereo)];
    t.ok(ratio > LOSSY, `${name}: ${ratio.toFixed(1)} dB, ${tracks[0].length} samples`);
    t.equal(remarks, '', name);
  }
});

t.test('files with no tag to trim by decode as ffmpeg decodes them', inFullUnless(skip), async (t) => {
  const commands = [
    'ffmpeg OUT.mp2',
    'ffmpeg -ar 44100 OUT.mp2',
    'lame --quiet -t -a --resample 8 IN.wav OUT.mp3',
    'lame --quiet -t --resample 44.1 IN.wav OUT.mp3',
  ];
  for (const command of commands) {
    const bytes = encode(command, wav);
    const [ours, theirs] = [await read(bytes), await read(encode('ffmpeg -c:a pcm_f32le OUT.wav', bytes))];
    t.ok(sdr(ours.tracks, theirs.tracks) > 60, `${command}: ${sdr(ours.tracks, theirs.tracks)}`);
    t.match(ours.notes[0], command.endsWith('2') ? '(MP2)' : '(MP3)');
  }
});

t.test('channels come in the order of WAV', { skip }, async (t) => {
  for (const channels of [3, 5, 6, 8]) {
    const tracks = tones(channels, 8000, RATE);
    for (const format of ['Ogg Vorbis', 'FLAC']) {
      const command = ENCODERS[format].replace('flac -s', 'flac -s --channel-map=none');
      const { tracks: found } = await read(encode(command, pcmWav(tracks, RATE)));
      // Vorbis keeps only the bass of its bass channel.
      const worst = Math.min(...tracks.map((track, at) => (at === 3 ? Infinity : sdr([found[at]], [track]))));
      t.ok(worst > 15, `${channels} channels of ${format}: ${worst}`);
    }
  }
});

t.test('tags around any file change nothing, and joined files are joined', inFullUnless(skip), async (t) => {
  for (const [format, command] of Object.entries(ENCODERS)) {
    const [first, second] = [wav, pcmWav(other, RATE)].map((input) => encode(command, input));
    const tagged = await read(Buffer.concat([id3v2(5000), id3v2(20), first, ID3V1]));
    t.strictSame([sdr(tagged.tracks, (await read(first)).tracks), tagged.remarks], [Infinity, ''], format);
    t.match(tagged.notes[0], `(${format})`);
    for (const between of [[], [ID3V1, id3v2(300)]]) {
      const joined = await read(Buffer.concat([first, ...between, second]));
      t.ok(sdr(joined.tracks, both) > LOSSY, format);
      t.equal(joined.remarks, 'Joined its 2 streams, of 2.500 s, 1.875 s.');
    }
    const [faster, mono] = [pcmWav(other, 22_050), pcmWav([other[0]], RATE)].map((input) => encode(command, input));
    await refuses(t, read(Buffer.concat([first, faster])), /rate changes from 16,000 Hz to 22,050 Hz in stream 2/);
    await refuses(t, read(Buffer.concat([first, mono])), /channels change from 2 to 1 in stream 2/);
  }
});

t.test('damage is named, and the sound before it can be had', { skip }, async (t) => {
  const piped = 'ffmpeg -f flac -';
  for (const command of [...Object.values(ENCODERS).slice(0, 4), piped, 'ffmpeg OUT.mp2']) {
    const bytes = encode(command, wav);
    const [clean, middle] = [await read(bytes), Math.floor(0.6 * bytes.length)];
    for (const broken of [without(bytes, middle, middle + 1000), Buffer.from(bytes).fill(0, middle, middle + 2048)]) {
      const { message } = await read(broken).catch((error) => error);
      const end = Number(/damaged after .* --end ([\d.]+)/.exec(message)?.[1]);
      t.ok(end > 0.5 && end < 1.7, `${command}: ${message}`);
      const { tracks } = await read(broken, { end });
      const before = clean.tracks.map((track) => track.subarray(0, tracks[0].length));
      t.equal(sdr(tracks, before), Infinity);
    }
    t.match((await read(bytes.subarray(0, middle + 1))).remarks, /cut short/, command);
  }
});

t.test('damage that leaves every frame in place', { skip }, async (t) => {
  const flipped = (bytes) => bytes.map((byte, at) => (at === Math.floor(0.6 * bytes.length) ? byte ^ 16 : byte));
  await refuses(t, read(flipped(encode(ENCODERS.FLAC, wav))), /a frame fails its checksum/);
  await refuses(t, read(flipped(encode(ENCODERS['Ogg Vorbis'], wav))), /a page fails its checksum/);
  for (const command of [ENCODERS.MP3, 'ffmpeg OUT.mp3'])
    t.match((await read(flipped(encode(command, wav)))).remarks, /fails its encoder's checksum/, command);
});

t.test('whole frames that are lost', { skip }, async (t) => {
  const flac = encode(ENCODERS.FLAC, wav);
  const offsets = [...String(encode('flac -s -a -c IN.wav', flac)).matchAll(/offset=(\d+)/g)].map(([, at]) =>
    Number(at),
  );
  await refuses(t, read(without(flac, offsets[3], offsets[4])), /after 0.768 s \(there is a gap: frames are missing\)/);
  t.match((await read(without(flac, offsets[0], offsets[1]))).remarks, /holds 35,904 of 40,000 samples/);
  // At this bit rate every frame has 288 bytes.
  const mp3 = encode('lame --quiet -b 64 --resample 16 IN.wav OUT.mp3', wav);
  t.match((await read(without(mp3, 20 * 288, 22 * 288))).remarks, /lost frames: it holds 70 of 72/);
  t.match((await read(mp3.subarray(1000))).remarks, /Skipped 152 bytes/);
});

t.test('a cut that is copied from a longer Ogg file decodes as oggdec decodes it', { skip }, async (t) => {
  const whole = encode(ENCODERS['Ogg Vorbis'], wav);
  for (const flags of ['-ss 1', '-ss 1 -t 1', '-output_ts_offset 100']) {
    const bytes = encode(`ffmpeg ${flags} -c copy OUT.ogg`, whole);
    const [ours, theirs] = [await read(bytes), await read(encode('oggdec -Q IN.wav -o OUT.wav', bytes))];
    t.ok(sdr(ours.tracks, theirs.tracks) > 70, `${flags}: ${ours.tracks[0].length} and ${theirs.tracks[0].length}`);
  }
});

t.test('what is not read is named', inFullUnless(skip), async (t) => {
  const names = {
    'OUT.opus': 'Ogg Opus',
    'OUT.spx': 'Ogg Speex',
    'OUT.m4a': 'M4A',
    'OUT.aac': 'AAC',
    '-write_id3v2 1 OUT.aac': 'AAC',
    'OUT.webm': 'WebM',
    'OUT.wma': 'Windows Media',
    'OUT.caf': 'CAF',
    'OUT.au': 'AU',
    'OUT.wv': 'WavPack',
    'OUT.ac3': 'AC-3',
    '-c:a mp3 OUT.wav': 'holds MP3',
    '-c:a adpcm_ima_qt OUT.aiff': 'ima4',
    '-map 0 -map 0 OUT.ogg': 'several sound tracks',
  };
  for (const [flags, name] of Object.entries(names))
    await refuses(t, read(encode(`ffmpeg ${flags}`, wav)), new RegExp(`${name}.*ffmpeg -i`));
  await refuses(t, read(encode('lame --quiet --freeformat -b 150 IN.wav OUT.mp3', wav)), /free bit rate.*ffmpeg -i/);
});
