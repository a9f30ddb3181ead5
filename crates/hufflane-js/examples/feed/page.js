// Shows the events of both feeds, and the bytes that each saves.

import { DecompressionStream, MessageCodec } from "hufflane";

const SHOWN_EVENTS = 10;

/** @param {string} selector */
function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

class Panel {
  received = 0;
  #restored = 0;
  #events = 0;

  /** @param {string} id */
  constructor(id) {
    this.summary = find(`#${id} p`);
    this.list = find(`#${id} ul`);
  }

  /** @param {string} text */
  show(text) {
    this.#events++;
    this.#restored += new TextEncoder().encode(text).length;
    const saved = this.#restored - this.received;
    this.summary.textContent =
      `${this.#events} events of ${this.#restored} bytes came in ${this.received} bytes, ` +
      `which saves ${saved} bytes (${Math.round((100 * saved) / this.#restored)}%).`;
    this.list.append(Object.assign(document.createElement("li"), { textContent: text }));
    if (this.list.children.length > SHOWN_EVENTS) this.list.firstElementChild?.remove();
  }

  /** @param {unknown} reason */
  stop(reason) {
    this.summary.append(` The feed has stopped: ${reason}`);
  }
}

/** @param {Panel} panel */
function followSocket(panel) {
  const codec = new MessageCodec({ history: true });
  const socket = new WebSocket(`ws://${location.host}/socket`);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    panel.received += data.byteLength;
    try {
      for (const message of codec.decode(data)) panel.show(new TextDecoder().decode(message));
    } catch (error) {
      socket.onclose = () => panel.stop(error);
      socket.close();
    }
  };
  socket.onclose = () => {
    panel.stop("the socket was closed.");
    codec.close();
  };
  find("form").onsubmit = (event) => {
    event.preventDefault();
    const { value } = /** @type {HTMLInputElement} */ (find("input"));
    if (socket.readyState === WebSocket.OPEN) socket.send(codec.encode(new TextEncoder().encode(value)));
  };
}

/** @param {Panel} panel */
async function followBody(panel) {
  const { ok, status, body } = await fetch("/body");
  if (!ok || !body) throw new Error(`the server answered ${status}`);
  const counter = new TransformStream({
    transform(chunk, controller) {
      panel.received += chunk.length;
      controller.enqueue(chunk);
    },
  });
  const reader = body
    .pipeThrough(counter)
    .pipeThrough(new DecompressionStream())
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let unfinished = "";
  for (let read; !(read = await reader.read()).done;) {
    const lines = (unfinished + read.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) panel.show(line);
  }
}

followSocket(new Panel("socket"));
const bodyPanel = new Panel("body");
followBody(bodyPanel).catch((error) => bodyPanel.stop(error));
