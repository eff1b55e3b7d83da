// Python compresses the large things that it sends.

// A `Response` from which the unpacked bytes can be read, as text or as JSON.
export function gunzip(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream);
}
