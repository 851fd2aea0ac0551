// Work as one word, for a link or for the browser's storage: JSON, deflated, in base 64 for URLs.

import { Inflate, deflateSync, strToU8 } from "fflate";
import { parse } from "valibot";

import { fromBase64, toBase64 } from "./base64";
import { SavedWork } from "./schema";

/** The most that a word may hold, since a short one can hold very much. */
const MOST_UNPACKED = 50_000_000;
const CHUNK = 4096;

export function pack(work: SavedWork): string {
  const json = strToU8(JSON.stringify(work));
  if (json.length > MOST_UNPACKED) throw new RangeError("it is larger than 50 MB");
  return toBase64(deflateSync(json)).replaceAll("+", "-").replaceAll("/", "_").replace(/=+$/, "");
}

/** Throws if `word` is cut short, or is not what `pack` writes. */
export function unpack(word: string): SavedWork {
  const [bytes, decoder] = [
    fromBase64(word.replaceAll("-", "+").replaceAll("_", "/")),
    new TextDecoder(),
  ];
  let json = "";
  const inflate = new Inflate((part) => (json += decoder.decode(part, { stream: true })));
  for (let at = 0; at < bytes.length; at += CHUNK) {
    inflate.push(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length);
    if (json.length > MOST_UNPACKED) throw new RangeError("it is larger than 50 MB");
  }
  return parse(SavedWork, JSON.parse(json));
}
