within PTDiff.Internal;
package Phases "Acquiring, the redesign, tracking and recovering, and what they share"
  extends PTDiff.Icons.Package;
end Phases;
