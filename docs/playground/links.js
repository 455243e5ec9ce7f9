// A link carries its program after the #, which a browser never sends to the server.

export const MAX_LINKED_BYTES = 200_000;

export async function linkTo({ language, text, call }) {
  const plain = new Blob([JSON.stringify({ language, text, call })]);
  if (plain.size > MAX_LINKED_BYTES) throw tooLarge();
  const packed = plain.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#program=${code}`, location.href).href;
}

export async function programIn(code, languages) {
  let program;
  try {
    const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
    program = JSON.parse(await unpacked(Uint8Array.from(binary, (c) => c.charCodeAt(0))));
  } catch (failure) {
    if (failure instanceof RangeError) throw failure;
  }
  const { language, text, call } = program ?? {};
  if (!languages.includes(language) || typeof text !== "string" || typeof call !== "string") {
    throw new Error("This link is damaged. Perhaps only a part of it was copied.");
  }
  return { language, text, call };
}

async function unpacked(bytes) {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const pieces = [];
  for (let size = 0, piece; !(piece = await reader.read()).done; pieces.push(piece.value)) {
    if ((size += piece.value.length) > MAX_LINKED_BYTES) throw tooLarge();
  }
  return new Blob(pieces).text();
}

function tooLarge() {
  return new RangeError(`A link holds at most ${MAX_LINKED_BYTES.toLocaleString("en")} bytes of program.`);
}
