/** Something that starts at a sample, counted from the start of the speech. */
export type Mark =
  | { kind: "word"; at: number; word: string; /** `word` is `text.slice(start, end)`. */ start: number; end: number }
  | { kind: "phone"; at: number; /** In IPA. Silence is "_". */ phone: string };

export interface Options {
  /** 0.25 to 6. The default is 1. */
  rate?: number;
  /** -2400 to 2400 cents. */
  pitch?: number;
  /** -96 to 24 dB. */
  volume?: number;
  /** 8000 to 48000. The default is 16000. */
  sampleRate?: number;
  /** The samples in each block but the last. The default is 20 ms of them. */
  blockSize?: number;
  /** Called for each mark before the block that holds it is given. */
  onMark?: (mark: Mark) => void;
}

export interface Data {
  /** The bytes of a .svx file. */
  voice: Uint8Array | ArrayBuffer;
  /** The bytes of english.svd. */
  dictionary: Uint8Array | ArrayBuffer;
  /** The bytes of seamvox.wasm, if that file is not beside the module. */
  wasm?: Uint8Array | ArrayBuffer;
}

export class Seamvox {
  private constructor();
  /** The data is copied. There is nothing to close. */
  static open(data: Data): Promise<Seamvox>;
  /** Speaks English text to mono samples. */
  render(text: string, options?: Options): Int16Array;
  /** The same samples, each block made when it is asked for. Several streams may be open at once. */
  stream(text: string, options?: Options): Generator<Int16Array, void, undefined>;
}
