within PTDiff.Functions;
function derivatives "Derivatives of Newton's polynomial at its newest point"
  input Integer order "Highest derivative";
  input Real d[order + 1] "Backward differences over powers of h";
  input Real h "Sample period";
  output Real z[order + 1] "Derivatives";
algorithm
  z := zeros(order + 1);
  for j in order:-1:0 loop
    // Horner's rule: multiply by (tau + j*h)/(j + 1), then add d[j + 1].
    for i in order:-1:1 loop
      z[i + 1] := (j*h*z[i + 1] + i*z[i])/(j + 1);
    end for;
    z[1] := j*h*z[1]/(j + 1) + d[j + 1];
  end for;
end derivatives;
