// A work gives lines of {name, ours, peer, peerName}, or of {name, text} for another kind of figure.

function figures({ seconds, megabytes, fetched, requests }) {
  const parts = [`${seconds.toFixed(seconds < 1 ? 3 : 2)} s`];
  if (megabytes) parts.push(`${Math.round(megabytes)} MB`);
  if (requests) parts.push(`fetches ${(fetched / 1e6).toFixed(1)} MB in ${Math.round(requests)}`);
  return parts.join(', ');
}

function comparison({ name, ours, peer, peerName, otherAnswer }) {
  if (!peer) return `${figures(ours)} | ${peerName}: skipped, not installed`;
  if (!otherAnswer && ours.answer !== peer.answer)
    throw new Error(`${name}: we answer\n${ours.answer}\nbut ${peerName}\n${peer.answer}`);
  const ratio = ours.seconds / peer.seconds;
  const verdict = ratio < 0.2 ? `${(1 / ratio).toFixed(1)} times faster` : `${ratio.toFixed(2)} of its time`;
  return `${figures(ours)} | ${peerName}: ${figures(peer)} | ${verdict}`;
}

export const reportOf = (line) => `${line.name.padEnd(34)}${line.text ?? comparison(line)}`;
