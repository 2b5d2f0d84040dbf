"""Settings of the machines that strip and haul the waste."""

from pydantic import Field

from workbench.settings.section import Section


class Fleet(Section):
    """The working hours and rates of the machines, and the hauls that the trucks drive."""

    hours: float = Field(
        500.0,
        ge=1,
        title="Rostered time (h a month)",
        description="The hours in which each machine has a crew.",
    )
    availability: float = Field(
        0.8,
        ge=0.01,
        le=1,
        title="Availability (share of that time)",
        description="From 0 to 1: the share of rostered time in which a machine works.",
    )
    dozer_m3_h: float = Field(
        150.0,
        ge=1,
        title="Dozer (bank m³/h)",
        description="What one dozer moves in a working hour. Dozers take the topsoil.",
    )
    shovel_m3_h: float = Field(
        500.0,
        ge=1,
        title="Shovel (bank m³/h)",
        description="What one shovel digs in a working hour. Shovels take what the others leave.",
    )
    loader_m3_h: float = Field(
        250.0,
        ge=1,
        title="Loader (bank m³/h)",
        description="What one loader digs in a working hour. Loaders take low faces and steep "
        "ground.",
    )
    topsoil_m: float = Field(
        0.5, ge=0, title="Topsoil, for the dozers (m)", description="The depth that dozers take."
    )
    steep_deg: float = Field(
        25.0,
        ge=0,
        le=90,
        title="Loaders dig ground steeper than (°)",
        description="Under steeper ground, loaders take the top bench in place of the shovel.",
    )
    truck_m3: float = Field(40.0, ge=1, title="Truck load (loose m³)")
    level_km_h: float = Field(
        25.0,
        ge=1,
        title="Truck speed on the level (km/h)",
        description="The mean of loaded and empty.",
    )
    ramp_km_h: float = Field(
        15.0,
        ge=1,
        title="Truck speed on a ramp (km/h)",
        description="The mean of loaded and empty.",
    )
    ramp_percent: float = Field(
        8.0,
        ge=1,
        le=100,
        title="Grade of the ramps (%)",
        description="A haul that is too short for its climb at this grade is lengthened.",
    )
    standing_min: float = Field(5.0, ge=0, title="Loading, tipping and waiting (min a trip)")
    outside_haul_m: float = Field(
        500.0,
        ge=0,
        title="Pit's rim to the outside dump (m)",
        description="What a truck drives after it has left the pit, one way.",
    )
    outside_lift_m: float = Field(
        15.0,
        ge=0,
        title="Outside dump's tip over the rim (m)",
        description="What a truck climbs after it has left the pit.",
    )
    purchase_periods: int = Field(
        6,
        ge=1,
        title="Buy a machine needed for (months in a row)",
        description="One that is needed for fewer is contracted.",
    )
    preproduction_periods: float = Field(
        3.0,
        ge=0.1,
        title="Length of pre-production (months)",
        description="The time over which the stripping before month 1 is spread.",
    )
    extra_preproduction_m3: float = Field(
        0.0,
        ge=0,
        title="Extra pre-production allowed (bank m³)",
        description="Beyond what the first deliveries need, to keep within the stripping capacity.",
    )
