within PTDiff.Functions;
function derivatives "Derivatives of Newton's polynomial at its newest point"
  input Integer order "Highest derivative";
  input Real d[order + 1] "Backward differences over powers of h";
  input Real h "Sample period";
  output Real z[order + 1] "Derivatives";
algorithm
  z := Internal.Differences.toDerivatives(d, fill(h, order + 1), 0);
end derivatives;
