// Runs in the dashboard's page: gets in, asks for the panels again and again, and works the replay's controls.
import type { Frame } from '../frame.js';

const POLL_MS = 300;
const REPLAY_TICK_MS = 100;
/** Storage belongs to one port, unlike a cookie, which every other server on this machine would be sent. */
const KEY = 'arcflow-session';

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const slider = element<HTMLInputElement>('time');
const shown: string[] = [];
let isPlaying = false;

async function enter(proof: string): Promise<boolean> {
  const response = await fetch('enter', { method: 'POST', body: proof });
  if (response.ok) localStorage.setItem(KEY, await response.text());
  return response.ok;
}

/** Undefined if the server does not know this browser. */
async function fetchFrame(query: string): Promise<Frame | undefined> {
  const response = await fetch(`data${query}`, { headers: { authorization: `Bearer ${localStorage.getItem(KEY)}` } });
  return response.ok ? ((await response.json()) as Frame) : undefined;
}

/** Replaces only the panels that have changed, and leaves each scrolled as it was. */
function draw({ heading, panels }: Frame): void {
  element('heading').innerHTML = heading;
  const board = element('panels');
  panels.forEach((markup, index) => {
    if (markup === shown[index]) return;
    const slot =
      board.children[index] ?? board.appendChild(Object.assign(document.createElement('div'), { className: 'slot' }));
    const scrolled = slot.querySelector('.scroll')?.scrollTop ?? 0;
    slot.innerHTML = shown[index] = markup;
    if (scrolled > 0) slot.querySelector('.scroll')?.scrollTo({ top: scrolled });
  });
}

function pause(ms: number): Promise<void> {
  return new Promise(resolve => setTimeout(resolve, ms));
}

async function follow(): Promise<void> {
  for (let isOver = false; !isOver;) {
    await pause(POLL_MS);
    const frame = await fetchFrame('');
    if (!frame) throw new Error('another driver has this port now');
    draw(frame);
    isOver = frame.isOver;
  }
}

function setPlaying(playing: boolean): void {
  isPlaying = playing;
  element('play').textContent = playing ? 'Pause' : 'Play';
}

async function replay(length: number): Promise<void> {
  slider.value = slider.max = String(Math.ceil(length));
  element('controls').hidden = false;
  element('play').onclick = () => {
    if (!isPlaying && slider.valueAsNumber >= length) slider.value = '0';
    setPlaying(!isPlaying);
  };
  for (let drawn = slider.value, last = performance.now(); ;) {
    await pause(REPLAY_TICK_MS);
    const speed = Number(element<HTMLSelectElement>('speed').value);
    if (isPlaying) slider.valueAsNumber += speed * (performance.now() - last);
    if (slider.valueAsNumber >= length) setPlaying(false);
    last = performance.now();
    if (slider.value !== drawn) draw((await fetchFrame(`?at=${(drawn = slider.value)}`))!);
  }
}

async function open(): Promise<void> {
  const ticket = new URLSearchParams(location.hash.slice(1)).get('ticket');
  history.replaceState(null, '', location.pathname);
  if (ticket) await enter(ticket);
  const frame = await fetchFrame('');
  element('door').hidden = frame !== undefined;
  if (!frame) return;
  draw(frame);
  if (frame.length !== undefined) await replay(frame.length);
  else if (!frame.isOver) await follow();
}

function start(): void {
  open().catch(() => {
    const state = document.querySelector('#heading .badge');
    if (state) Object.assign(state, { className: 'badge red', textContent: 'disconnected' });
  });
}

element('invite').onclick = async () => {
  await fetch('invite', { method: 'POST' });
  element('answer').textContent = 'A link has been printed where the job was started.';
};
element('login').onsubmit = async event => {
  event.preventDefault();
  const field = element<HTMLInputElement>('secret');
  const isIn = await enter(field.value);
  field.value = '';
  if (isIn) start();
  else element('answer').textContent = 'That is not the secret.';
};
// A new link that is pasted into this tab differs only after the #, so the page is not loaded again by itself.
addEventListener('hashchange', () => location.reload());
start();
