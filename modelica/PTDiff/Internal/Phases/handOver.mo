within PTDiff.Internal.Phases;
function handOver "Track this sample, starting from the fit of those before it"
  extends partialPhase;
  input Real R[:, :] "Factor of the fit";
protected
  Real z[size(R, 1)] "The fit's derivatives at its last sample";
algorithm
  for i in 0:d.order loop
    z[i + 1] := LeastSquares.derivative(s0, R, i, s0.clock.t, d.order);
  end for;
  x := atRest(d.nf, z, steps0);
  s := Machine.onFitDone(d, s0, t);
  (s, x, steps) := track(d, s, x, steps0, t, u, false);
end handOver;
