within PTDiff.Internal.Phases;
function atRest "The states for these estimates, with the filter at rest"
  input Integer nf "Number of filter states";
  input Real z[:] "Estimates";
  input Real steps[:] "The latest steps";
  output Real x[nf + size(z, 1)] "Filter states and differences";
algorithm
  x := cat(1, zeros(nf), Differences.toDifferences(z, steps));
end atRest;
