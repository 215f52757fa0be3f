// A small chart, drawn into an SVG element.

/**
 * @typedef {[number, number]} Point
 * @typedef {{points: Point[], look: string}} Layer
 *   Its look is CSS classes. With "dots" or "rings" among them, its points are not joined. A NaN breaks a line.
 */

const FRAME = { left: 46, top: 8, right: 350, bottom: 176 };

/** @type {(id: string) => Element} */
export const byId = (id) => /** @type {Element} */ (document.getElementById(id));

/** @type {(from: number, to: number, count: number) => number[]} */
export const evenly = (from, to, count) =>
  Array.from({ length: count }, (_, at) => from + ((to - from) * at) / (count - 1));

/**
 * @param {Element} parent
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function add(parent, name, attributes, text) {
  const element = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text ?? "";
  parent.append(element);
}

/**
 * @param {number[]} values
 * @param {number} from Where the lowest is drawn.
 * @param {number} to And the highest.
 * @returns {{place: (value: number) => number, ticks: number[]}}
 */
function scale(values, from, to) {
  const finite = values.filter(Number.isFinite);
  let [low, high] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  const margin = high - low > 1e-9 ? 0.04 * (high - low) : 0.05 * Math.max(1, Math.abs(high));
  [low, high] = [low === 0 ? 0 : low - margin, high + margin];
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const gap = decade * ([1, 2, 5].find((multiple) => (high - low) / (decade * multiple) < 7) ?? 10);
  const count = Math.floor(high / gap) - Math.ceil(low / gap) + 1;
  return {
    place: (value) => from + ((to - from) * (value - low)) / (high - low),
    ticks: Array.from({ length: count }, (_, at) => Number(((Math.ceil(low / gap) + at) * gap).toPrecision(8))),
  };
}

/**
 * @param {Element} svg
 * @param {string} label Of the horizontal axis.
 * @param {Layer[]} layers
 * @returns {(point: Point) => string} The position of a point in the chart, as path data.
 */
export function plot(svg, label, layers) {
  const points = layers.flatMap((layer) => layer.points);
  const x = scale(
    points.map((point) => point[0]),
    FRAME.left,
    FRAME.right,
  );
  const y = scale(
    points.map((point) => point[1]),
    FRAME.bottom,
    FRAME.top,
  );
  svg.replaceChildren();
  for (const tick of y.ticks) {
    add(svg, "path", { class: "grid", d: `M${FRAME.left} ${y.place(tick)}H${FRAME.right}` });
    add(svg, "text", { x: FRAME.left - 5, y: y.place(tick) + 4, "text-anchor": "end" }, String(tick));
  }
  for (const tick of x.ticks) {
    add(svg, "text", { x: x.place(tick), y: FRAME.bottom + 15, "text-anchor": "middle" }, String(tick));
  }
  add(svg, "text", { x: (FRAME.left + FRAME.right) / 2, y: FRAME.bottom + 32, "text-anchor": "middle" }, label);
  add(svg, "path", { class: "axes", d: `M${FRAME.left} ${FRAME.top}V${FRAME.bottom}H${FRAME.right}` });
  /** @type {(point: Point) => string} */
  const place = ([across, up]) => `${x.place(across).toFixed(1)} ${y.place(up).toFixed(1)}`;
  for (const { points, look } of layers) {
    const isJoined = !/dots|rings/.test(look);
    let d = "";
    let continues = false;
    for (const point of points) {
      const isDrawn = point.every(Number.isFinite);
      if (isDrawn) d += continues ? `L${place(point)}` : `M${place(point)}h0`;
      continues = isDrawn && isJoined;
    }
    add(svg, "path", { class: look, d });
    if (look.includes("rings")) add(svg, "path", { class: "holes", d });
  }
  return place;
}
