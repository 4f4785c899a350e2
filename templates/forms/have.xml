<?xml version="1.0" encoding="UTF-8"?>
{# EDXL-HAVE 1.0 fixes the order of these elements. What a hospital has not said is left out. #}
{% macro by_color(counts) %}
  {% for color in ("red", "yellow", "green", "black") if color in counts %}
        <TriageCode><TriageCodeValue>{{ color | capitalize }}</TriageCodeValue><TriageCountQuantity>{{ counts[color] }}</TriageCountQuantity></TriageCode>
  {% endfor %}
{% endmacro %}
{% set services = {
  "burn": ["Burn"],
  "hyperbaric": ["HyperbaricChamber"],
  "neuro": ["NeurologyIndicator", "Neurology"],
  "obstetric": ["OBGYNIndicator", "OBGYN"],
  "pediatric": ["Pediatrics"],
  "trauma": ["TraumaCenterServicesIndicator", "TraumaCenterServices"],
} %}
<HospitalStatus xmlns="urn:oasis:names:tc:emergency:EDXL:HAVE:1.0" xmlns:xnl="urn:oasis:names:tc:ciq:xnl:3">
{% for hospital in hospitals %}
  <Hospital>
    <Organization>
      <OrganizationInformation>
        <xnl:OrganisationName xnl:OrganisationID="{{ hospital.id }}"><xnl:NameElement>{{ hospital.name }}</xnl:NameElement></xnl:OrganisationName>
      </OrganizationInformation>
    </Organization>
    <EmergencyDepartmentStatus>
      {% if hospital.heard_from %}
      <EMSTraffic><EMSTrafficStatus>{{ "Closed" if hospital.diverting else "Normal" }}</EMSTrafficStatus></EMSTraffic>
      {% endif %}
      {% if hospital.beds_left %}
      <EMSCapacity>
{{ by_color(hospital.beds_left) }}      </EMSCapacity>
      {% endif %}
      {% if hospital.arrived %}
      <EMSCensus>
{{ by_color(hospital.arrived) }}      </EMSCensus>
      {% endif %}
      <CommentText>{{ "DRILL: " if incident.drill }}Counts are for incident {{ incident.id }}, {{ incident.name }}.</CommentText>
    </EmergencyDepartmentStatus>
    {% if hospital.capabilities %}
    <ServiceCoverageStatus>
      {% for capability, path in services.items() if capability in hospital.capabilities %}
      {%+ for name in path %}<{{ name }}>{% endfor %}true{% for name in path | reverse %}</{{ name }}>{% endfor +%}
      {% endfor %}
    </ServiceCoverageStatus>
    {% endif %}
    <LastUpdateTime>{{ hospital.updated }}</LastUpdateTime>
  </Hospital>
{% endfor %}
</HospitalStatus>
