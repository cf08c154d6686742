within PTDiff.Examples;
model Example2 "The paper's Example 2: the redesign beside its base"
  extends Icons.Example;
  parameter Real start = 10 "Initial value of every estimate";
  Utilities.Signal signal "Signal to differentiate"
    annotation (Placement(transformation(extent={{-60,-10},{-40,10}})));
  Blocks.Continuous differentiator(base=Types.Base.Seeber, Tc=1, Tf=1, alpha=5, betaFactor=1.5,
    initFromInput=false, z_start={start, start}) "Redesigned differentiator"
    annotation (Placement(transformation(extent={{20,-10},{40,10}})));
  Blocks.Continuous baseAlone(base=Types.Base.Seeber, Tf=1, redesign=false, initFromInput=false,
    z_start={start, start}) "Seeber's differentiator"
    annotation (Placement(transformation(extent={{20,-50},{40,-30}})));
equation
  connect(signal.y, differentiator.u) annotation (Line(points={{-39,0},{18,0}}, color={0,0,127}));
  connect(signal.y, baseAlone.u)
    annotation (Line(points={{-39,0},{-10,0},{-10,-40},{18,-40}}, color={0,0,127}));
  annotation (
    experiment(StopTime=1.2, Interval=1e-7, __Dymola_Algorithm="Euler"),
    __OpenModelica_simulationFlags(s="euler"),
    Documentation(info="<html>
<p>Both promise convergence by 1 s. The base alone takes 0.16 s, with a peak error of 1984 in the
derivative. The redesign uses 0.61 s, with a peak of 57.5.</p>
<p>Simulate with Euler. The interval of 1e-7 s is the paper's step, and the result file holds every
step; an interval of 1e-5 s gives the same transient in a hundredth of the time and space.</p>
</html>"));
end Example2;
