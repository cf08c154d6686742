within PTDiff.Internal.LeastSquares;
function powers "A derivative of (1, tau, tau^2, ...)"
  input Integer m "Number of powers";
  input Integer i "Which derivative";
  input Real tau "Argument";
  output Real g[m] "Derivative i of each power";
algorithm
  g := zeros(m);
  g[i + 1] := 1;
  for j in 2:i loop
    g[i + 1] := j*g[i + 1];
  end for;
  for j in i + 1:m - 1 loop
    g[j + 1] := g[j]*tau*j/(j - i);
  end for;
end powers;
