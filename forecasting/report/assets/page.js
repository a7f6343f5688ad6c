// What the report's pages work out when they are opened.
(() => {
  "use strict";

  const DAY = 86400000;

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

  const showAges = () => document.querySelectorAll(".age").forEach(showAge);
  showAges();
  document.addEventListener("visibilitychange", showAges); // a phone keeps a tab open for days
  document.querySelectorAll("input.filter").forEach(filterRows);
})();
