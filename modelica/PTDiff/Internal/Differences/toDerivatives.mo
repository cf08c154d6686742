within PTDiff.Internal.Differences;
function toDerivatives "The derivatives of the polynomial with these differences"
  input Real differences[:] "Differences";
  input Real steps[:] "Times between their samples, newest first";
  input Real ahead "Time since the newest";
  output Real z[size(differences, 1)] "Derivatives";
algorithm
  z := newtonBasis(size(differences, 1), steps, ahead)*differences;
end toDerivatives;
