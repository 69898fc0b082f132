// This module hands files to the browser's downloads.

/** @import { Engine } from "#engine" */

import { make } from "#dom";

/** @type {Record<string, string>} */
const mediaTypes = {
  html: "text/html",
  csv: "text/csv",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  svg: "image/svg+xml",
};

/** How long a download may take to start, in milliseconds. Its memory is freed after that. */
const downloadTime = 60_000;

/** The pixels of a picture for each pixel of the screen. This gives 144 to the inch, as the command line does. */
const pictureScale = 1.5;

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), downloadTime);
}

/**
 * @param {Blob} svg
 * @returns {Promise<Blob>}
 */
async function toPNG(svg) {
  const image = make("img", { src: URL.createObjectURL(svg) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scaled = (/** @type {number} */ pixels) => Math.round(pictureScale * pixels);
  const canvas = make("canvas", { width: scaled(image.width), height: scaled(image.height) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) => {
    canvas.toBlob((png) => (png ? resolve(png) : reject(new Error("the browser could not draw the picture"))));
  });
}

/**
 * Returns an engine's last result as a file.
 * @param {Engine} engine
 * @param {string} format
 * @param {number} [series] whose page is open
 */
export async function resultAs(engine, format, series) {
  const name = format === "png" ? "svg" : format;
  const { bytes } = await engine.call({ step: "save", name, series });
  const file = new Blob([bytes], { type: mediaTypes[name] });
  return format === "png" ? toPNG(file) : file;
}
