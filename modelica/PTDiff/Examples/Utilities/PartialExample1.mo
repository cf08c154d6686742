within PTDiff.Examples.Utilities;
partial model PartialExample1 "What the parts of Example 1 share"
  extends Icons.Example;
  Signal signal "Signal to differentiate"
    annotation (Placement(transformation(extent={{-60,-10},{-40,10}})));
  Blocks.Continuous differentiator(base=Types.Base.Seeber, Tc=1, Tf=1, alpha=3, betaFactor=2,
    initFromInput=false, z_start={10, 10}) "Redesigned differentiator"
    annotation (Placement(transformation(extent={{20,-10},{40,10}})));
equation
  connect(signal.y, differentiator.u) annotation (Line(points={{-39,0},{18,0}}, color={0,0,127}));
end PartialExample1;
