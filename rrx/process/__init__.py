"""What a process inherits from its parent. These modules import little, so they can load first."""
