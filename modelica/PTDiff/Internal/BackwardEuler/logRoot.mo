within PTDiff.Internal.BackwardEuler;
function logRoot "Solve the sum of S[j]*a^p[j] = target by Newton's method on log(a)"
  input Real S[:] "Coefficients; only positive ones take part";
  input Real p[:] "Exponents";
  input Real target "Above 0";
  output Real y = 1e60 "log(a)";
protected
  Real terms[size(p, 1)] "Terms of the sum";
  Real change "Newton step";
algorithm
  // The sum is convex in y, so Newton descends to the root from any single term's solution.
  for j in 1:size(p, 1) loop
    if S[j] > 0 then
      y := min(y, log(target/S[j])/p[j]);
    end if;
  end for;
  for iteration in 1:60 loop
    terms := {if S[j] > 0 then S[j]*exp(p[j]*y) else 0 for j in 1:size(p, 1)};
    change := log(sum(terms)/target)*sum(terms)/(p*terms);
    y := y - change;
    if change < 1e-10 then
      break;
    end if;
  end for;
end logRoot;
