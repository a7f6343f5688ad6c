// Draws each <figure class="chart"> from the JSON inside it (see charts.py), with Chart.js.
(() => {
  "use strict";

  const DAY = 86400000;
  const pageStyle = getComputedStyle(document.documentElement);
  const colour = (name) => pageStyle.getPropertyValue(`--${name}`).trim();

  const LINES = {
    actual: { borderColor: colour("sales"), borderWidth: 1.4 },
    forecast: { borderColor: colour("accent"), borderWidth: 2.6 },
    trend: { borderColor: colour("warm"), borderWidth: 2, borderDash: [7, 4] },
    smooth: { borderColor: colour("violet"), borderWidth: 2, borderDash: [2, 3] },
    other: { borderColor: colour("green"), borderWidth: 1.6, borderDash: [9, 3, 2, 3] },
    limit: { borderColor: colour("muted"), borderWidth: 1, borderDash: [3, 3] },
    bars: { type: "bar", backgroundColor: colour("accent"), maxBarThickness: 36 },
    points: { showLine: false, pointRadius: 2.5, backgroundColor: colour("sales") },
  };
  const MARKS = {
    change: { pointStyle: "rectRot", backgroundColor: colour("warm"), pointRadius: 6, height: 0.97 },
    event: { pointStyle: "triangle", backgroundColor: colour("violet"), pointRadius: 5, height: 0.025 },
    closed: { pointStyle: "crossRot", borderColor: colour("ink"), pointRadius: 5, height: 0.025 },
    odd: { pointStyle: "circle", borderColor: colour("warm"), backgroundColor: "transparent", pointRadius: 5 },
  };

  const valueAt = (run, index) => run.values[index - run.start] ?? null;
  const dateText = (day, parts) => new Date(day * DAY).toLocaleDateString("en-GB", { timeZone: "UTC", ...parts });
  const numberText = (value) =>
    value.toLocaleString("en-US", Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

  function datasets(spec) {
    const position = (index) => (spec.axis === "label" ? index : spec.x[index]);
    const points = (run) => run.values.map((y, offset) => ({ x: position(run.start + offset), y }));
    // A value between two gaps makes no line, so it gets a dot.
    const lone = (run) => run.values.map((_, i) => (run.values[i - 1] == null && run.values[i + 1] == null ? 2.5 : 0));
    const marks = Object.entries(MARKS).map(([kind, { height, ...style }]) => ({
      ...style,
      showLine: false,
      pointBorderWidth: style.borderColor ? 1.5 : 0,
      yAxisID: height ? "marks" : "y",
      data: spec.marks
        .filter((mark) => mark.kind === kind)
        .map((mark) => ({ x: position(mark.index), y: height ?? valueAt(spec.lines[0], mark.index) })),
    }));
    const lines = spec.lines.map((line) => ({
      data: points(line),
      pointRadius: lone(line),
      backgroundColor: LINES[line.style].borderColor,
      ...LINES[line.style],
    }));
    const bands = spec.bands.flatMap((band) => [
      { data: points(band.lower), borderWidth: 0, pointRadius: 0 },
      { data: points(band.upper), borderWidth: 0, pointRadius: 0, fill: "-1", backgroundColor: colour("band") },
    ]);
    return [...marks, ...lines.reverse(), ...bands]; // the first is drawn on top
  }

  // Ticks on Mondays, or on the first of every so many months.
  function dateTicks(scale) {
    const room = Math.max(2, Math.floor(scale.chart.width / 80));
    const span = scale.max - scale.min;
    const weeks = [1, 2, 4].find((step) => span / (7 * step) <= room);
    const months = [1, 2, 3, 6, 12, 24, 60].find((step) => span / (30.4 * step) <= room) ?? 120;
    const ticks = [];
    for (let day = Math.ceil(scale.min); day <= scale.max; day++) {
      const date = new Date(day * DAY);
      const monthStart = date.getUTCDate() === 1 && (date.getUTCFullYear() * 12 + date.getUTCMonth()) % months === 0;
      if (weeks ? (day + 3) % (7 * weeks) === 0 : monthStart) ticks.push({ value: day });
    }
    scale.ticks = ticks;
    scale.dateParts = weeks ? { day: "numeric", month: "short" } : { month: "short", year: "numeric" };
  }

  function xScale(spec) {
    const bars = spec.lines.some((line) => line.style === "bars");
    const scale = {
      type: "linear",
      bounds: "data",
      offset: bars,
      grid: { display: false },
      title: { display: Boolean(spec.xLabel), text: spec.xLabel },
      ticks: { maxRotation: 0, includeBounds: false },
    };
    if (spec.axis === "label") return { ...scale, type: "category", labels: spec.x };
    if (spec.axis === "date") {
      scale.afterBuildTicks = dateTicks;
      scale.ticks.callback = function (day) {
        return dateText(day, this.dateParts);
      };
    }
    return { ...scale, min: spec.x[0], max: spec.x.at(-1) };
  }

  function heading(spec, index) {
    const x = spec.x[index];
    if (spec.axis === "label") return x;
    if (spec.axis === "number") return `${spec.xLabel} ${numberText(x)}`;
    if (spec.unit === "month") return dateText(x, { month: "long", year: "numeric" });
    const date = dateText(x, { weekday: "short", day: "numeric", month: "short", year: "numeric" });
    return spec.unit === "week" ? `${spec.weekHeading} ${date}` : date;
  }

  function readings(spec, index) {
    const lines = spec.lines
      .filter((line) => valueAt(line, index) !== null)
      .map((line) => `${line.name}: ${numberText(valueAt(line, index))}`);
    const bands = spec.bands
      .filter((band) => valueAt(band.lower, index) !== null && valueAt(band.upper, index) !== null)
      .map((band) => `${band.name}: ${numberText(valueAt(band.lower, index))} to ${numberText(valueAt(band.upper, index))}`);
    const marks = spec.marks.filter((mark) => mark.index === index).map((mark) => mark.label);
    return [heading(spec, index), ...lines, ...bands.reverse(), ...marks];
  }

  function rule(chart, x, stroke, dash) {
    const { ctx, chartArea } = chart;
    if (x < chartArea.left || x > chartArea.right) return;
    ctx.save();
    ctx.strokeStyle = stroke;
    ctx.setLineDash(dash);
    ctx.beginPath();
    ctx.moveTo(x, chartArea.top);
    ctx.lineTo(x, chartArea.bottom);
    ctx.stroke();
    ctx.restore();
  }

  // The future has a ground of its own.
  function shade({ ctx, chartArea }, from) {
    const left = Math.max(from, chartArea.left);
    ctx.save();
    ctx.fillStyle = colour("future");
    ctx.fillRect(left, chartArea.top, chartArea.right - left, chartArea.height);
    ctx.restore();
  }

  function draw(figure, spec = JSON.parse(figure.querySelector("script").textContent)) {
    spec.marks = (spec.marks.at ?? []).map((index, i) => ({ index, kind: spec.marks.kind[i], label: spec.marks.label[i] }));
    const canvas = figure.querySelector("canvas");
    const tip = figure.querySelector(".tip");
    const last = spec.x.length - 1;
    const pixel = (chart, index) => chart.scales.x.getPixelForValue(spec.axis === "label" ? index : spec.x[index]);
    let first = 0;
    let cursor = null;

    const rules = {
      id: "rules",
      beforeDraw(chart) {
        const forecast = spec.lines.find((line) => line.style === "forecast");
        if (forecast?.start > 0) shade(chart, (pixel(chart, forecast.start - 1) + pixel(chart, forecast.start)) / 2);
      },
      beforeDatasetsDraw(chart) {
        for (const mark of spec.marks) {
          if (mark.kind === "change") rule(chart, pixel(chart, mark.index), colour("warm"), [2, 3]);
        }
        if (cursor !== null) rule(chart, pixel(chart, cursor), colour("ink"), []);
      },
    };
    const chart = new Chart(canvas, {
      type: "line",
      data: { datasets: datasets(spec) },
      plugins: [rules],
      options: {
        animation: false,
        maintainAspectRatio: false,
        locale: "en-US",
        events: [],
        plugins: { legend: { display: false }, tooltip: { enabled: false } },
        elements: { line: { borderJoinStyle: "round" } },
        scales: {
          x: xScale(spec),
          y: { beginAtZero: spec.fromZero, border: { display: false }, grid: { color: colour("line") }, ticks: { maxTicksLimit: 6 } },
          marks: { display: false, min: 0, max: 1 },
        },
      },
    });

    function point(index) {
      cursor = index;
      const rows = index === null ? [] : readings(spec, index);
      tip.replaceChildren(...rows.map((text) => Object.assign(document.createElement("div"), { textContent: text })));
      if (index !== null) {
        const [x, width] = [pixel(chart, index), tip.offsetWidth];
        const left = x > chart.width / 2 ? x - width - 12 : x + 12;
        tip.style.left = `${Math.max(0, Math.min(left, chart.width - width))}px`;
      }
      chart.draw();
    }

    function pointAt(event) {
      const distance = (index) => Math.abs(pixel(chart, index) - event.offsetX);
      let nearest = first;
      for (let index = first; index <= last; index++) if (distance(index) < distance(nearest)) nearest = index;
      point(nearest);
    }

    canvas.addEventListener("pointermove", pointAt);
    canvas.addEventListener("pointerdown", pointAt);
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && point(null));
    canvas.addEventListener("blur", () => point(null));
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1, PageUp: -7, PageDown: 7, Home: -Infinity, End: Infinity }[event.key];
      if (event.key === "Escape") point(null);
      if (step === undefined) return;
      event.preventDefault();
      const newest = spec.lines[0].start + spec.lines[0].values.length - 1;
      point(Math.max(first, Math.min(last, (cursor ?? newest) + step)));
    });

    const buttons = [...figure.querySelectorAll(".zooms button")];
    function zoom(chosen) {
      for (const button of buttons) button.setAttribute("aria-pressed", button === chosen);
      first = Math.max(0, spec.x.length - chosen.dataset.points);
      chart.options.scales.x.min = spec.x[first];
      chart.update();
    }
    for (const button of buttons) button.addEventListener("click", () => zoom(button));
    if (buttons.length) zoom(buttons[0]);
  }

  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  Chart.defaults.color = colour("muted");
  document.querySelectorAll("figure.chart").forEach((figure) => draw(figure));
  window.shelfcast = { draw };

  // Paper is another width than the screen, and no resize event says so.
  const resizeAll = () => Object.values(Chart.instances).forEach((chart) => chart.resize());
  matchMedia("print").addEventListener("change", resizeAll);
})();
