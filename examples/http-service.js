// A service on loopback that takes a Hamiltonian as text and answers with its ground-state energy.
//   node examples/http-service.js [port] [seconds]
//   curl -d "Sx(0) * Sx(1) + Sz(0)" http://127.0.0.1:8080
const { createServer } = require('node:http');
const { FockspaceError, groundState, parseExpression } = require('fockspace');

const [port = 8080, seconds = 10] = process.argv.slice(2).map(Number);
const MAX_TEXT_BYTES = 64e3;
const MAX_TERMS = 1e4;
const MEMORY_LIMIT = 500e6;

async function readText(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MAX_TEXT_BYTES) chunks.push(chunk);
  }
  if (size > MAX_TEXT_BYTES)
    throw new FockspaceError('LIMIT_EXCEEDED', `Send at most ${MAX_TEXT_BYTES} bytes.`);
  return Buffer.concat(chunks).toString();
}

async function answer(request, signal) {
  try {
    const H = parseExpression(await readText(request), { maxTerms: MAX_TERMS });
    const { energy, quantumNumbers } = await groundState(H, {
      vector: false,
      signal,
      memoryLimit: MEMORY_LIMIT,
    });
    const sector = quantumNumbers.map((quantity) => ({
      ...quantity,
      operator: quantity.operator.toString(),
    }));
    return [200, { energy, sector }];
  } catch (error) {
    if (signal.aborted) return [503, { code: 'CANCELLED', message: signal.reason }];
    if (error instanceof FockspaceError) return [400, { code: error.code, message: error.message }];
    return [500, { code: 'INTERNAL', message: 'The request failed.' }];
  }
}

const server = createServer(async (request, response) => {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(`No result within ${seconds} s.`), 1000 * seconds);
  response.on('close', () => controller.abort('The client left.'));

  const [status, body] = await answer(request, controller.signal);
  clearTimeout(timer);
  console.log(status, JSON.stringify(body.message ?? body.energy));
  response.writeHead(status, { 'content-type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
});

server.listen(port, '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${server.address().port}`));
