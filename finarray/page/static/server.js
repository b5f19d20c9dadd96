// Requests to finarray's server.

// What cannot be done, as a list of { key, cause }. The key is that of a field, or empty. A fault
// that `passes` goes by itself once the server is back.
export class Refusal extends Error {
  constructor(faults) {
    super();
    this.faults = faults;
  }
}

async function send(path, options) {
  let reply, content;
  try {
    reply = await fetch(path, options);
    content = await reply.blob();
  } catch {
    throw new Refusal([{ key: "", cause: "finarray is not answering. Start it again; what you typed is kept.", passes: true }]);
  }
  if (reply.ok) return new Response(content, reply);
  const said = await new Response(content).json().catch(() => ({}));
  throw new Refusal(said.faults ?? [{ key: "", cause: reply.statusText }]);
}

export const get = async (path) => (await send(path)).json();
export const post = (path, body) =>
  send(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
export const ask = async (path, body) => (await post(path, body)).json();
export const hand = async (path, file, more = {}) =>
  (await send(`${path}?${new URLSearchParams({ name: file.name, ...more })}`, { method: "POST", body: file })).json();
