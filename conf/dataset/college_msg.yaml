defaults: [base, family/snap@_here_, family/ranked_minutes@_here_, _self_]
name: college_msg
title: CollegeMsg.txt.gz
tried: true
