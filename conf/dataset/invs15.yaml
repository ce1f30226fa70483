defaults: [base, family/sociopatterns@_here_, _self_]
name: invs15
title: InVS15
tried: true
