within PTDiff.Internal.Differences;
function toDerivatives "The derivatives of the polynomial with these differences"
  input Real differences[:] "Differences";
  input Real steps[:] "Times between their samples, newest first";
  input Real ahead "Time since the newest";
  output Real z[size(differences, 1)] = differences "Derivatives";
protected
  Integer last = size(differences, 1) "Their number";
  Real span "Time since sample j, the newest being the first";
algorithm
  // Horner's rule, carrying the derivatives along.
  for j in last - 1:-1:1 loop
    span := ahead;
    for i in 1:j - 1 loop
      span := span + steps[i];
    end for;
    for i in j:last - 1 loop
      z[i] := (if i == j then z[i] else (i - j)*z[i]/j) + span/j*z[i + 1];
    end for;
    z[last] := z[last]*(last - j)/j;
  end for;
end toDerivatives;
