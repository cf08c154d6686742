within PTDiff.Internal.Phases;
function correct "Step under Levant's corrector and its layer, or under the linear one"
  input Design d "The design";
  input Real x0[:] "Filter states and differences before the sample";
  input Real u "The sample";
  input Real rows[:] "The step of each state";
  input Real kappa "The adaptive gain";
  output Real x[size(x0, 1)] "Filter states and differences after it";
algorithm
  if d.linear then
    x := BackwardEuler.solve(d.nf, x0, u, rows,
      {{d.layer[i]*kappa^i} for i in 1:size(x0, 1)}, {1});
  else
    x := BackwardEuler.trackingStep(d.nf, x0, u, rows, d.levant, d.layerEdge);
  end if;
end correct;
