within PTDiff.Internal.Differences;
function toDifferences "The differences of the polynomial with these derivatives"
  input Real z[:] "Derivatives at the newest sample";
  input Real steps[:] "Times between the samples, newest first";
  output Real differences[size(z, 1)] = z "Differences";
protected
  Real N[size(z, 1), size(z, 1)] "Turns differences into derivatives";
algorithm
  N := newtonBasis(size(z, 1), steps, 0);
  for i in size(z, 1):-1:1 loop
    for j in i + 1:size(z, 1) loop
      differences[i] := differences[i] - N[i, j]*differences[j];
    end for;
  end for;
end toDifferences;
