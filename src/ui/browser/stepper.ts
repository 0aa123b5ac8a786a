// Runs in a stepper's page: shows one step at a time.
export {};

const STEP_MS = 1500;

const steps = [...document.querySelectorAll<HTMLElement>('.step')];
const slider = document.querySelector('input')!;
const [back, play, next] = document.querySelectorAll('button');
let timer: number | undefined;

function show(wanted: number): void {
  const index = Math.max(0, Math.min(steps.length - 1, wanted));
  steps.forEach((step, place) => (step.hidden = place !== index));
  slider.valueAsNumber = index;
  document.querySelector('output')!.value = `${index + 1} of ${steps.length}`;
  back.disabled = index === 0;
  next.disabled = index === steps.length - 1;
  if (next.disabled) stop();
}

function stop(): void {
  clearInterval(timer);
  timer = undefined;
  play.textContent = 'Play';
}

function move(by: number): void {
  stop();
  show(slider.valueAsNumber + by);
}

back.onclick = () => move(-1);
next.onclick = () => move(1);
slider.oninput = () => move(0);
play.onclick = () => {
  if (timer !== undefined) return stop();
  timer = setInterval(() => show(slider.valueAsNumber + 1), STEP_MS);
  play.textContent = 'Pause';
  show(next.disabled ? 0 : slider.valueAsNumber + 1);
};
addEventListener('keydown', ({ key, target }) => {
  if (target !== slider && (key === 'ArrowLeft' || key === 'ArrowRight')) move(key === 'ArrowLeft' ? -1 : 1);
});
show(0);
