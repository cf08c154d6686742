within PTDiff.Functions;
function layerEdge "The |e| up to which a layer makes Levant's corrector linear"
  input Real layer "Half-width of the layer, in the signal's units";
  input Real L "Bound on the next derivative";
  input Integer order "Highest derivative";
  input Integer nf "Number of filter states";
  output Real edge "Largest |e| inside; 0 without a layer";
algorithm
  assert(layer >= 0,
    "layer = " + String(layer) + " is not allowed: it must be at least 0.");
  edge := if layer > 0 and L > 0 then layer*(layer/L)^(nf/(order + 1)) else 0;
end layerEdge;
