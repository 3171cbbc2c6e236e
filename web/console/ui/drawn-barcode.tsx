import { code128, datamatrix, drawingSVG, qrcode } from 'bwip-js/browser';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';

const ENCODERS = { code128, qrcode, datamatrix };

type Symbology = keyof typeof ENCODERS;

export function DrawnBarcode({ text, symbology }: { text: string; symbology: Symbology }): VNode {
  const svg = useMemo(() => draw(text, symbology), [text, symbology]);
  if (!svg) return <span>This text does not fit in such a barcode.</span>;
  return (
    <img
      class="barcode"
      data-symbology={symbology}
      alt={`Barcode of ${text}`}
      src={`data:image/svg+xml,${encodeURIComponent(svg)}`}
    />
  );
}

function draw(text: string, symbology: Symbology): string | undefined {
  // A scanner needs a blank margin: ten modules beside bars, four around a matrix.
  const shape = symbology === 'code128' ? { height: 12, paddingwidth: 10 } : { padding: 8 };
  try {
    const svg = ENCODERS[symbology]({ bcid: symbology, text, backgroundcolor: 'ffffff', ...shape }, drawingSVG());
    // Bars may be stretched to their box, since only their ratios matter.
    return symbology === 'code128' ? svg.replace('<svg ', '<svg preserveAspectRatio="none" ') : svg;
  } catch {
    return undefined;
  }
}
