<?xml version="1.0" encoding="UTF-8"?>
{# CAP 1.2 fixes the order of these elements. Nothing here may tell of a single patient. #}
{% set exercise = "DRILL: " if drill else "" %}
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>{{ identifier }}</identifier>
  <sender>{{ sender }}</sender>
  <sent>{{ sent }}</sent>
  <status>{{ "Exercise" if drill else "Actual" }}</status>
  <msgType>{{ "Cancel" if merged_into else "Update" if references else "Alert" }}</msgType>
  <scope>Restricted</scope>
  <restriction>For emergency services, hospitals and emergency management</restriction>
  {% if drill or merged_into %}
  <note>{{ exercise }}{{ name }}{{ " goes on as part of incident %s" % merged_into if merged_into }}</note>
  {% endif %}
  {% if references %}
  <references>{{ references | join(" ") }}</references>
  {% endif %}
  <incidents>{{ incident }}</incidents>
  {% if not merged_into %}
  <info>
    <language>en-US</language>
    <category>Health</category>
    <category>Rescue</category>
    {% if size_up.agent %}
    <category>CBRNE</category>
    {% endif %}
    <event>Mass-casualty incident</event>
    <responseType>{{ "AllClear" if cleared else "Execute" if declared else "Prepare" }}</responseType>
    <urgency>{{ "Past" if cleared else "Immediate" }}</urgency>
    <severity>{{ "Minor" if cleared else "Extreme" if highest_level else "Severe" if declared else "Unknown" }}</severity>
    <certainty>{{ "Observed" if declared or cleared else "Likely" }}</certainty>
    <onset>{{ onset }}</onset>
    <headline>{{ (exercise ~ ("All clear" if cleared else "Mass-casualty incident" if declared else "Possible mass-casualty incident") ~ ": " ~ name) | truncate(160, leeway=0) }}</headline>
    <description>
      {{- exercise }}{{ "Reported: %s" % (size_up.nature or "patients") }}{{ " at %s" % size_up.location if size_up.location }}.
      {%- if level %} Level: {{ level }}.{% endif %}
      {%- if cleared %} Patients tagged: {{ patients }}.
      {%- elif size_up.estimate or head_count %} Patients expected: {{ [size_up.estimate or 0, head_count] | max }}.
      {%- endif -%}
    </description>
    {% set details = {
      "level": level, "estimate": size_up.estimate, "headCount": head_count, "zone": size_up.zone,
      "hazard": size_up.hazard, "agent": size_up.agent, "staging": size_up.staging,
      "access": size_up.access, "elevation": size_up.elevation,
    } %}
    {% for key, value in details.items() if value %}
    <parameter><valueName>{{ key }}</valueName><value>{{ value }}</value></parameter>
    {% endfor %}
    {% if size_up.location %}
    <area><areaDesc>{{ size_up.location }}</areaDesc></area>
    {% endif %}
  </info>
  {% endif %}
</alert>
