# Plots what compare.py writes. A line has a name, seconds, the pace of a stopped run, a label and a peer.
data(name) = "build-peers/" . name . ".txt"
stats data("beam") using 2:3 name "beam" nooutput
stats data("drape") using 2:3 name "drape" nooutput
bars = beam_records + drape_records
left = 10 ** floor(log10((beam_min_x < drape_min_x ? beam_min_x : drape_min_x) / 1.5))
right = 30 * (beam_max_y > drape_max_y ? beam_max_y : drape_max_y)

set terminal pngcairo size 760,130 + 28 * bars font "DejaVu Sans,10" noenhanced
set output "docs/performance.png"
set logscale x; set xrange [left:right]; set yrange [bars + 1.8:-0.7]
set xlabel "CPU seconds per simulated second, on one thread"
set border 1; set xtics nomirror scale 0.5,0; set ytics scale 0; unset key
set grid xtics linecolor "#dddddd" linetype 1

first(name) = name eq "beam" ? 1 : beam_records + 2.2
set label "Beam" at graph 0, first first("beam") - 1 offset -1,0 right font "DejaVu Sans Bold,10"
set label "Drape" at graph 0, first first("drape") - 1 offset -1,0 right font "DejaVu Sans Bold,10"
y(name) = first(name) + column(0)
colour(peer) = peer eq "sinew" ? 0xe8702a : 0x2f8fb8

plot for [name in "beam drape"] data(name) using 3:(y(name)):(left):3:(y(name) - 0.35):(y(name) + 0.35):ytic(1) \
       with boxxyerror fill solid noborder linecolor "#cbe3ed", \
     for [name in "beam drape"] data(name) using 2:(y(name)):(left):2:(y(name) - 0.35):(y(name) + 0.35):(colour(strcol(5))) \
       with boxxyerror fill solid noborder linecolor rgb variable, \
     for [name in "beam drape"] data(name) using 3:(y(name)):4 with labels left offset 0.5,0
