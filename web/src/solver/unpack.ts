// The solver travels in xz. With gzip alone it would be half as large again.

import xz from "xz-decompress";

export function unpacked(packed: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> {
  return new Response(new xz.XzReadableStream(new Blob([packed]).stream())).arrayBuffer();
}
