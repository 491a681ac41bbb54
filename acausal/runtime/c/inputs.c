/* Inputs that follow tables. Each point of a table is a time event. */
#include "instance.h"

void ac_set_table(ac_instance *s, int input, const double *times, const double *values, int count) {
    s->tables[input] = (ac_input_table){times, values, count, 0};
}

/* Moves each input on to the line that starts at the present time. The end values are held. */
void ac_update_inputs(ac_instance *s) {
    double t = s->v[0];
    for (int i = 0; i < s->m.inputs.count; i++) {
        ac_input_table *table = &s->tables[i];
        if (!table->count) continue;
        while (table->next < table->count && ac_reached(t, table->times[table->next])) table->next++;
        int to = table->next, from = to ? to - 1 : 0;
        double slope = 0;
        if (to > 0 && to < table->count)
            slope = (table->values[to] - table->values[from]) / (table->times[to] - table->times[from]);
        s->ramps[i] = (ac_ramp){table->times[from], table->values[from]};
        s->v[s->m.inputs.at[i].rate] = slope;
        s->v[s->m.inputs.at[i].value] = table->values[from] + slope * (t - table->times[from]);
        s->p.ramping = 1;
    }
}

double ac_next_input_time(const ac_instance *s) {
    double next = INFINITY;
    for (int i = 0; i < s->m.inputs.count; i++)
        if (s->tables[i].next < s->tables[i].count) next = ac_min(next, s->tables[i].times[s->tables[i].next]);
    return next;
}
