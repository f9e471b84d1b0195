// On file://, give the search page the copies of the text that tools/site/offline_search.py wrote.
"use strict";

if (location.protocol === "file:") {
  window.fetch = (page) =>
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = `_static/search/${page}.js`;
      /** @param {string} html */
      const deliver = (html) => resolve(new Response(html));
      Object.assign(script, { deliver });
      script.onerror = () => reject(new Error(`There is no copy of ${page} to search.`));
      document.head.append(script);
    });
}
