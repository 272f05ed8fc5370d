/** For checksums and transactions, which are short enough to pass as arguments. */
export function formatBase64(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes));
}
