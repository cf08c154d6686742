within PTDiff.Internal.Differences;
function newtonBasis "The derivatives of Newton's polynomials, each over j!"
  input Integer m "Number of polynomials";
  input Real steps[:] "Times between their nodes, newest first";
  input Real ahead "Time since the newest node";
  output Real N[m, m] "N[i + 1, j + 1] is derivative i of polynomial j; the diagonal is 1";
protected
  Real span = ahead "Time since node j";
algorithm
  N := zeros(m, m);
  N[1, 1] := 1;
  // Polynomial j is the one before it, times span/j.
  for j in 1:m - 1 loop
    N[1, j + 1] := span*N[1, j]/j;
    for i in 1:j loop
      N[i + 1, j + 1] := (span*N[i + 1, j] + i*N[i, j])/j;
    end for;
    span := span + steps[j];
  end for;
end newtonBasis;
