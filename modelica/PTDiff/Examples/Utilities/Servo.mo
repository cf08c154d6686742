within PTDiff.Examples.Utilities;
block Servo "A unit mass under PD control, with an encoder; the speed comes from outside"
  extends Icons.Block;
  parameter Real crossover(unit="Hz", min=0) = 5 "About where the loop's gain is 1";
  parameter Real count(min=0) = 1e-4 "Resolution of the encoder";
  Interfaces.RealInput speed "Estimate of the speed"
    annotation (Placement(transformation(extent={{-140,-20},{-100,20}})));
  Interfaces.RealOutput measured "Position, in whole counts"
    annotation (Placement(transformation(extent={{100,-10},{120,10}})));
  output Real position(start=0, fixed=true) "True position";
  output Real velocity(start=0, fixed=true) "True speed";
  output Real error "By how much the position misses its target, 0.1*(1 - cos(2*time))";
  output Real force "Control force";
protected
  parameter Real kd = 6*crossover "Gain on the speed";
equation
  measured = count*noEvent(floor(position/count + 0.5));
  error = 0.1*(1 - cos(2*time)) - position;
  force = kd*(kd/4*error + 0.2*sin(2*time) - speed);
  der(position) = velocity;
  der(velocity) = force;
  annotation (Icon(graphics={Text(extent={{-80,40},{80,-40}}, textString="servo")}));
end Servo;
