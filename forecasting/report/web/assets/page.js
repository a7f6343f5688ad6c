// What the report's pages work out when they are opened.
(() => {
  "use strict";

  const DAY = 86400000;
  const SHEET_WIDTH = "190mm"; // what both A4 and Letter leave inside the margins
  const SHEET_HEIGHT = (254 / 25.4) * 96;
  const SCALES = [1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6];

  // The age comes from the reader's clock, so a report that is no longer rebuilt says so itself.
  function showAge(element) {
    const now = new Date();
    const today = Date.UTC(now.getFullYear(), now.getMonth(), now.getDate());
    const days = Math.round((today - Date.parse(element.dataset.until)) / DAY);
    const stale = days > Number(element.dataset.freshDays);
    const words = ["today", "yesterday"][days] ?? `${days.toLocaleString("en-US")} days ago`;
    element.querySelector(".ago").textContent = days < 0 ? "" : ` (${words})`;
    element.querySelector(".warning").hidden = !stale;
    element.classList.toggle("stale", stale);
  }

  function filterRows(input) {
    const rows = [...input.closest("section").querySelectorAll("tbody tr")];
    input.hidden = false;
    input.addEventListener("input", () => {
      const wanted = input.value.trim().toLowerCase();
      for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    });
  }

  // Lays the page out as on paper to measure it. The chart gives way first, and then the type gets smaller.
  function fitToSheet() {
    const [paper, main] = [document.getElementById("paper"), document.querySelector("main")];
    const fits = (scale) => {
      main.style.setProperty("--fit", scale);
      return document.body.offsetHeight <= SHEET_HEIGHT;
    };
    paper.media = "all";
    document.body.style.width = SHEET_WIDTH;
    main.classList.remove("crowded");
    if (!SCALES.slice(0, 3).some(fits)) {
      main.classList.add("crowded");
      if (!SCALES.some(fits)) fits(1); // more sheets are better than type too small to read
    }
    paper.media = "print";
    document.body.style.width = "";
  }

  const showAges = () => document.querySelectorAll(".age").forEach(showAge);
  showAges();
  document.addEventListener("visibilitychange", showAges); // a phone keeps a tab open for days
  document.querySelectorAll("input.filter").forEach(filterRows);
  if (document.querySelector("th.cover")) addEventListener("beforeprint", fitToSheet);
})();
