// Runs in a report: lets its map be dragged and zoomed, and keeps the scale true.
export {};

const MOST_SCALE_PIXELS = 140;

function animate(map: HTMLElement): void {
  const drawing = map.querySelector('svg')!;
  const scale = map.querySelector<HTMLElement>('.scale')!;
  const view = drawing.viewBox.baseVal;
  const pixelsAUnit = (): number => drawing.getScreenCTM()!.a;

  function measure(): void {
    const groundAPixel = Number(map.dataset.ground) / pixelsAUnit();
    const power = 10 ** Math.floor(Math.log10(MOST_SCALE_PIXELS * groundAPixel));
    const length = power * ([5, 2].find(factor => factor * power <= MOST_SCALE_PIXELS * groundAPixel) ?? 1);
    const inMetres = length >= 1000 ? `${length / 1000} km` : `${Number(length.toPrecision(1))} m`;
    scale.style.width = `${length / groundAPixel}px`;
    scale.textContent = map.dataset.unit === 'm' ? inMetres : String(Number(length.toPrecision(1)));
  }

  function zoom(factor: number, { x, y } = { x: view.x + view.width / 2, y: view.y + view.height / 2 }): void {
    view.x = x - (x - view.x) * factor;
    view.y = y - (y - view.y) * factor;
    view.width *= factor;
    view.height *= factor;
    measure();
  }

  const under = ({ clientX, clientY }: MouseEvent): DOMPoint =>
    new DOMPoint(clientX, clientY).matrixTransform(drawing.getScreenCTM()!.inverse());

  // The wheel alone scrolls the page, as a reader expects. A pinch arrives as the wheel with Ctrl.
  drawing.addEventListener('wheel', event => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(Math.max(-40, Math.min(40, event.deltaY)) / 120), under(event));
  });
  drawing.ondblclick = event => zoom(0.5, under(event));
  drawing.onpointerdown = event => drawing.setPointerCapture(event.pointerId);
  drawing.onpointermove = event => {
    if (!drawing.hasPointerCapture(event.pointerId)) return;
    view.x -= event.movementX / pixelsAUnit();
    view.y -= event.movementY / pixelsAUnit();
  };
  for (const button of map.querySelectorAll('button')) {
    button.onclick = () => {
      if (button.dataset.view) drawing.setAttribute('viewBox', button.dataset.view);
      zoom(Number(button.dataset.zoom ?? 1));
    };
  }
  new ResizeObserver(measure).observe(map);
}

document.querySelectorAll<HTMLElement>('.map').forEach(animate);
