within PTDiff.Functions;
function transformation "[M^(n+1)*b, ..., M*b, b], where M = U - alpha*D"
  input Integer n "Number of states, less one";
  input Real alpha "Rate of the gain";
  input Real rho "Member of the family of Remark 5";
  output Real cQ[n + 1, n + 2] "The column c, then the matrix Q";
algorithm
  cQ := zeros(n + 1, n + 2);
  cQ[n + 1, n + 2] := 1;
  for power in 1:n + 1 loop
    for i in 1:n + 1 loop
      cQ[i, n + 2 - power] := (if i <= n then cQ[min(i, n) + 1, n + 3 - power] else 0)
        - alpha*(i - 1 - rho)*cQ[i, n + 3 - power];
    end for;
  end for;
end transformation;
