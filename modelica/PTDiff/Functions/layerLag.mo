within PTDiff.Functions;
function layerLag "How far a layer lets the estimate lag while the next derivative is at its bound"
  input Integer n "Number of states, less one";
  input Integer nf "Number of filter states";
  input Real l[n + 1] "Levant's gains, or zeros";
  input Real layer "Half-width of the layer";
  output Real lag "Error of the estimate of the signal";
protected
  Real gains[n + 1] "Levant's gains";
algorithm
  gains := levantCoefficients(n, l, 1);
  lag := layer*(if nf > 0 then gains[max(nf, 1)] else 1)/gains[n + 1];
end layerLag;
