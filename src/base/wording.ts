/** Users' text inside a message, cut to a length that leaves the message readable. */
export function quoted(text: string): string {
  return `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
}

export function listed(items: readonly string[], most = 60): string {
  const more = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + more;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
